file(GLOB sources CONFIGURE_DEPENDS relplasma/*.cpp)
add_executable(relplasma ${sources})
target_link_libraries(relplasma PRIVATE relplasma_core Boost::program_options)
set_target_properties(relplasma PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_dependencies(relplasma relplasma_plugins)
install(TARGETS relplasma RUNTIME DESTINATION bin)

add_subdirectory(python)
