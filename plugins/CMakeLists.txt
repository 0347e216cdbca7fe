# Every folder KIND/NAME is one plugin.
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true */*)
foreach(folder IN LISTS folders)
  if(IS_DIRECTORY ${folder})
    relplasma_bundle_plugin(${folder} relplasma_simd)
  endif()
endforeach()
