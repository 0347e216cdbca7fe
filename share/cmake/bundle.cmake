# How the bundled plugins are built.

# What a source file with Highway kernels needs. The targets that are left out go by their bits,
# since not every release of Highway has their names:
#   0 to 7     variants of AVX-512, which add nothing for doubles
#   12, 14     SSSE3 and SSE2, further targets with two lanes
#   15 to 27   SVE, whose vectors have no size and so can't be members, and a variant of NEON
#   37         RISC-V's vectors, likewise
# "All attainable" keeps the scalar target where the processor's baseline has vectors.
add_library(relplasma_simd INTERFACE)
target_link_libraries(relplasma_simd INTERFACE PkgConfig::highway)
target_compile_definitions(relplasma_simd INTERFACE
  HWY_DISABLED_TARGETS=0x200FFFD0FFLL HWY_COMPILE_ALL_ATTAINABLE)
target_compile_options(relplasma_simd INTERFACE $<$<CONFIG:Release>:-O3> -ffp-contract=fast -fno-math-errno)

add_custom_target(relplasma_plugins)

# Builds the sources in `folder` into the plugin of that name; further arguments are libraries.
function(relplasma_bundle_plugin folder)
  get_filename_component(name ${folder} NAME)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  relplasma_add_plugin(${name} ${sources})
  target_include_directories(${name} PRIVATE ${folder})
  target_link_libraries(${name} PRIVATE ${ARGN})
  set_target_properties(${name} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${RELPLASMA_PLUGIN_DIR})
  install(TARGETS ${name} LIBRARY DESTINATION ${RELPLASMA_PLUGIN_DIR})
  add_dependencies(relplasma_plugins ${name})
endfunction()
