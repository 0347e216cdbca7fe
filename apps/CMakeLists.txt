file(GLOB sources CONFIGURE_DEPENDS relplasma/*.cpp)
add_executable(relplasma ${sources})
target_link_libraries(relplasma PRIVATE relplasma_core Boost::program_options)
set_target_properties(relplasma PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_dependencies(relplasma relplasma_plugins)
install(TARGETS relplasma RUNTIME DESTINATION bin)

add_subdirectory(python)

if(RELPLASMA_TESTS)
  add_executable(relplasma_kernel_bench kernel_bench/kernel_bench.cpp)
  target_link_libraries(relplasma_kernel_bench PRIVATE relplasma_core benchmark::benchmark)
  set_target_properties(relplasma_kernel_bench PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  add_dependencies(relplasma_kernel_bench relplasma_plugins)
endif()
