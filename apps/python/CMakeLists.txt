# The Python package and the example configs that `relplasma paper` runs go to share/relplasma, in
# the build tree as in an installed one.
function(relplasma_share_folder source name)
  list(TRANSFORM ARGN PREPEND ${source}/)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${source} ${ARGN})
  foreach(file IN LISTS files)
    set(copy ${PROJECT_BINARY_DIR}/share/relplasma/${name}/${file})
    add_custom_command(OUTPUT ${copy} DEPENDS ${source}/${file} COMMENT "" VERBATIM
                       COMMAND ${CMAKE_COMMAND} -E copy ${source}/${file} ${copy})
    list(APPEND copies ${copy})
    get_filename_component(folder ${file} DIRECTORY)
    install(FILES ${source}/${file} DESTINATION share/relplasma/${name}/${folder})
  endforeach()
  add_custom_target(relplasma_${name} DEPENDS ${copies})
  add_dependencies(relplasma relplasma_${name})
endfunction()

relplasma_share_folder(${CMAKE_CURRENT_SOURCE_DIR} python launch.py pyproject.toml relplasma/*.py relplasma/py.typed)
relplasma_share_folder(${PROJECT_SOURCE_DIR}/share/examples examples *.ini *.xml)

# Under /usr, this is where Debian's Python looks.
set(site lib/python3/dist-packages)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${site})
file(CREATE_LINK ../../../share/relplasma/python/relplasma ${PROJECT_BINARY_DIR}/${site}/relplasma
     SYMBOLIC)
install(DIRECTORY ${PROJECT_BINARY_DIR}/${site}/ DESTINATION ${site})
