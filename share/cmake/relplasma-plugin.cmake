# relplasma_add_plugin(NAME SOURCE...) builds NAME.so, which relplasma can load.
function(relplasma_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE relplasma::headers)
  set_target_properties(${name} PROPERTIES
    PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  # Only outside relplasma itself can a source be of an earlier release.
  get_target_property(outside relplasma::headers IMPORTED)
  if(outside)
    get_property(launcher TARGET ${name} PROPERTY CXX_COMPILER_LAUNCHER)
    set_property(TARGET ${name} PROPERTY CXX_COMPILER_LAUNCHER
                 sh "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/compile-plugin.sh" ${launcher})
  endif()
  if(PROJECT_VERSION)
    target_compile_definitions(${name} PRIVATE RELPLASMA_PLUGIN_VERSION="${PROJECT_VERSION}")
  endif()
endfunction()
