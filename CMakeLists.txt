cmake_minimum_required(VERSION 3.22)
project(relplasma VERSION 0.4.0 LANGUAGES C CXX
        DESCRIPTION "Solver for relativistic two-fluid plasma")

option(RELPLASMA_MPI "Run on several ranks; needs MPI and parallel HDF5" OFF)
set(RELPLASMA_TESTS AUTO CACHE STRING
    "Build the tests and the kernel benchmarks: ON, OFF, or AUTO for where their tools are found")
option(RELPLASMA_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${RELPLASMA_WERROR}>:-Werror>)

# The build tree has the layout of an installed one, so the program finds its files in one way.
set(RELPLASMA_PLUGIN_DIR lib/relplasma/plugins)

include(share/cmake/relplasma-plugin.cmake)
include(share/cmake/dependencies.cmake)
include(share/cmake/bundle.cmake)

add_subdirectory(core)
# The preset of a config that names none, and that of release 0.1. The core itself knows no scheme.
set_property(SOURCE core/src/wiring/presets.cpp core/src/solver/measuring/watch.cpp
             core/src/solver/plan/plan.cpp
             TARGET_DIRECTORY relplasma_core PROPERTY
             COMPILE_DEFINITIONS RELPLASMA_DEFAULT_PRESET="accurate" RELPLASMA_RELEASED_PRESET="paper")
set_property(SOURCE core/src/config/particle_parameters.cpp TARGET_DIRECTORY relplasma_core PROPERTY
             COMPILE_DEFINITIONS RELPLASMA_DEFAULT_PUSHER="guiding_centre")
# The plugins of release 0.1. A private plugin may have had any other name first, and so keeps it.
set(reserved_names blast brio_wu circular_wave current_sheet custom gem orszag_tang shock_tube
    smooth_wave entropy_stable hll multid phm plain imex_ars2 imex_ssp2 ssp_rk2)
list(JOIN reserved_names "," reserved_names)
set_property(SOURCE core/src/plugins/registry.cpp TARGET_DIRECTORY relplasma_core PROPERTY
             COMPILE_DEFINITIONS RELPLASMA_RESERVED_NAMES="${reserved_names}")
# Those that release 0.2 added. Its checkpoints don't say whose plugin a name stood for.
set(names_of_0_2 beams file harris jet kelvin_helmholtz striped_wind turbulence entropy_stable_weno
    central imex_ars3 cooling force stirring)
list(JOIN names_of_0_2 "," names_of_0_2)
set_property(SOURCE core/src/wiring/chooser.cpp TARGET_DIRECTORY relplasma_core PROPERTY
             COMPILE_DEFINITIONS RELPLASMA_NAMES_OF_0_2="${names_of_0_2}")
add_subdirectory(plugins)
add_subdirectory(problems)
add_subdirectory(apps)
include(share/cmake/package.cmake)
relplasma_ship(share/presets share/relplasma/presets)

if(RELPLASMA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
