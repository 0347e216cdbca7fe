# Every folder is one problem. One that needs a library has a CMakeLists.txt of its own.
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true *)
foreach(folder IN LISTS folders)
  if(EXISTS ${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  elseif(IS_DIRECTORY ${folder})
    relplasma_bundle_plugin(${folder})
  endif()
endforeach()
