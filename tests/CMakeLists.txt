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

# The end-to-end tests: one CTest test for each test_*.py. The first python3 on PATH may not see
# the system's packages, so each candidate is tried.
function(relplasma_check_python result candidate)
  execute_process(COMMAND ${candidate} -B -c "import pytest, h5py, matplotlib"
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

if(NOT RELPLASMA_TEST_PYTHON)
  string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
  foreach(folder IN LISTS folders)
    set(usable TRUE)
    relplasma_check_python(usable ${folder}/python3)
    if(usable)
      set(RELPLASMA_TEST_PYTHON ${folder}/python3 CACHE FILEPATH "Python that runs the tests" FORCE)
      break()
    endif()
  endforeach()
endif()
if(NOT RELPLASMA_TEST_PYTHON)
  message(FATAL_ERROR "The tests need a python3 with pytest, h5py and matplotlib (Debian: "
                      "python3-pytest python3-h5py python3-matplotlib). Name one with "
                      "-DRELPLASMA_TEST_PYTHON=..., or configure with -DRELPLASMA_TESTS=OFF")
endif()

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

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
foreach(script IN LISTS scripts)
  add_test(NAME ${script}
           COMMAND ${PROJECT_BINARY_DIR}/pytest ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${script} PROPERTIES TIMEOUT 3600)
endforeach()
