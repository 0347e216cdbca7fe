# Every folder is one problem. The linker keeps muparser only where a problem uses it.
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true *)
foreach(folder IN LISTS folders)
  if(IS_DIRECTORY ${folder})
    relplasma_bundle_plugin(${folder} -Wl,--as-needed PkgConfig::muparser)
  endif()
endforeach()
