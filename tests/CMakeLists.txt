find_package(GTest REQUIRED)
include(GoogleTest)

# One program for the C++ tests. It sits beside relplasma, so that it finds the bundled plugins.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(relplasma_tests ${sources})
target_include_directories(relplasma_tests PRIVATE .)
target_link_libraries(relplasma_tests PRIVATE relplasma_core GTest::gmock GTest::gtest_main)
target_compile_definitions(relplasma_tests PRIVATE RELPLASMA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(relplasma_tests PRIVATE -O1)
set_target_properties(relplasma_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_dependencies(relplasma_tests relplasma_plugins)
gtest_discover_tests(relplasma_tests DISCOVERY_MODE PRE_TEST)
