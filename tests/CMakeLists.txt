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

# build/pytest runs pytest as CTest does, for single tests and the long validations.
if(RELPLASMA_MPI)
  set(launcher ${MPIEXEC_EXECUTABLE})
endif()
set(program ${PROJECT_BINARY_DIR}/bin/relplasma)
if(CMAKE_CROSSCOMPILING_EMULATOR)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/emulated "#!/bin/sh\nexec '${emulator}' '${program}' \"$@\"\n")
  set(program ${CMAKE_CURRENT_BINARY_DIR}/emulated)
  file(CHMOD ${program} PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()
file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/pytest @ONLY CONTENT [[#!/bin/sh
export RELPLASMA_PROGRAM="@program@"
export RELPLASMA_BUILD_DIR="@PROJECT_BINARY_DIR@"
export RELPLASMA_MPIEXEC="@launcher@"
export PYTHONPATH="@PROJECT_SOURCE_DIR@/apps/python:@PROJECT_SOURCE_DIR@/tests"
export PYTHONDONTWRITEBYTECODE=1 PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 OPENBLAS_NUM_THREADS=1
exec "@RELPLASMA_TEST_PYTHON@" -m pytest -q -p no:cacheprovider \
  --rootdir "@PROJECT_SOURCE_DIR@/tests" --confcutdir "@PROJECT_SOURCE_DIR@/tests" "$@"
]])
file(COPY ${CMAKE_CURRENT_BINARY_DIR}/pytest DESTINATION ${PROJECT_BINARY_DIR}
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                      WORLD_READ WORLD_EXECUTE)

# The end-to-end tests: one CTest test for each test_*.py.
file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
foreach(script IN LISTS scripts)
  add_test(NAME ${script}
           COMMAND ${PROJECT_BINARY_DIR}/pytest ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${script} PROPERTIES TIMEOUT 3600)
endforeach()
