# relplasma_add_plugin(NAME SOURCE...) builds NAME.so, which relplasma can load.
function(relplasma_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE relplasma::headers)
  set_target_properties(${name} PROPERTIES
    PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(PROJECT_VERSION)
    target_compile_definitions(${name} PRIVATE RELPLASMA_PLUGIN_VERSION="${PROJECT_VERSION}")
  endif()
endfunction()
