# The libraries that the build needs. One message names all that are missing.
set(missing_libraries)
set(missing_packages)
# Further arguments are the library's packages in Debian.
macro(relplasma_need found library)
  if(NOT ${found})
    string(APPEND missing_libraries "  ${library}\n")
    list(APPEND missing_packages ${ARGN})
  endif()
endmacro()

find_package(Boost 1.74 CONFIG QUIET COMPONENTS filesystem program_options)
relplasma_need(Boost_FOUND "Boost 1.74 or later, with filesystem and program_options"
               libboost-dev libboost-filesystem-dev libboost-program-options-dev)
find_package(OpenMP COMPONENTS CXX)
relplasma_need(OpenMP_FOUND "OpenMP" libomp-dev)
find_package(fmt QUIET)
relplasma_need(fmt_FOUND "fmt" libfmt-dev)
find_package(spdlog QUIET)
relplasma_need(spdlog_FOUND "spdlog" libspdlog-dev)
find_package(ZLIB)
relplasma_need(ZLIB_FOUND "zlib" zlib1g-dev)
# Part of the C library, except where GNU's own hides it, as in a conda environment.
find_package(Iconv)
relplasma_need(Iconv_FOUND "iconv" libc6-dev)
find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(highway IMPORTED_TARGET libhwy)
  pkg_check_modules(muparser IMPORTED_TARGET muparser)
endif()
relplasma_need(PKG_CONFIG_FOUND "pkg-config, which finds Highway and muparser" pkg-config)
relplasma_need(highway_FOUND "Highway" libhwy-dev)
relplasma_need(muparser_FOUND "muparser" libmuparser-dev)

set(HDF5_PREFER_PARALLEL ${RELPLASMA_MPI})
find_package(HDF5 COMPONENTS C)
# HDF5 2 renamed the flag, and only the latest releases of CMake know that.
if(HDF5_PROVIDES_PARALLEL)
  set(HDF5_IS_PARALLEL TRUE)
endif()
if(RELPLASMA_MPI)
  relplasma_need(HDF5_IS_PARALLEL
                 "a parallel HDF5, in a build folder that has not found a serial one"
                 libhdf5-openmpi-dev)
else()
  relplasma_need(HDF5_FOUND "HDF5" libhdf5-dev)
endif()
# A parallel HDF5 includes mpi.h, even for a serial program.
if(RELPLASMA_MPI OR HDF5_IS_PARALLEL)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
  relplasma_need(MPI_FOUND "MPI" libopenmpi-dev openmpi-bin)
endif()

# The first python3 on PATH may not see the system's packages, so each candidate is tried.
function(relplasma_find_test_python)
  string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
  foreach(folder IN LISTS folders)
    execute_process(COMMAND ${folder}/python3 -B -c "import pytest, h5py, matplotlib"
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(status EQUAL 0)
      set(RELPLASMA_TEST_PYTHON ${folder}/python3 CACHE FILEPATH "Python that runs the tests" FORCE)
      return()
    endif()
  endforeach()
endfunction()

if(RELPLASMA_TESTS AND NOT (RELPLASMA_TESTS STREQUAL "AUTO" AND missing_packages))
  find_package(GTest QUIET)
  if(TARGET GTest::gmock)
    set(gmock_found TRUE)
  endif()
  relplasma_need(gmock_found "GoogleTest with GoogleMock, for the tests" libgtest-dev libgmock-dev)
  find_package(benchmark QUIET)
  relplasma_need(benchmark_FOUND "Google Benchmark, for the tests" libbenchmark-dev)
  if(NOT RELPLASMA_TEST_PYTHON)
    relplasma_find_test_python()
  endif()
  relplasma_need(RELPLASMA_TEST_PYTHON
                 "a python3 with pytest, h5py and matplotlib, for the tests (RELPLASMA_TEST_PYTHON)"
                 python3-pytest python3-h5py python3-matplotlib)
  if(RELPLASMA_TESTS STREQUAL "AUTO" AND missing_packages)
    message(NOTICE "The tests are left out, as these were not found:\n${missing_libraries}")
    set(RELPLASMA_TESTS OFF)
    set(missing_packages)
  endif()
endif()

if(missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "relplasma needs these, which were not found:\n${missing_libraries}"
                      "On Debian:\n  apt-get install ${missing_packages}\n"
                      "CMAKE_PREFIX_PATH names other places to look.")
endif()
