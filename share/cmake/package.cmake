# Installation, the CMake package and the .deb. No installed file holds the prefix.
# apps/ installs the program, its Python package and the examples.
include(CMakePackageConfigHelpers)

# Installs a folder of the source, and links it into the same place in the build tree.
function(relplasma_ship folder destination)
  install(DIRECTORY ${folder}/ DESTINATION ${destination})
  get_filename_component(parent ${PROJECT_BINARY_DIR}/${destination} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/${destination} SYMBOLIC)
endfunction()

relplasma_ship(core/include/relplasma include/relplasma)
relplasma_ship(share/templates share/relplasma/templates)
relplasma_ship(docs share/doc/relplasma)

set(package_dir lib/cmake/relplasma)
get_target_property(simd_definitions relplasma_simd INTERFACE_COMPILE_DEFINITIONS)
get_target_property(simd_options relplasma_simd INTERFACE_COMPILE_OPTIONS)
configure_file(share/cmake/relplasma-config.cmake.in ${package_dir}/relplasma-config.cmake @ONLY)
foreach(file relplasma-plugin.cmake compile-plugin.sh)
  configure_file(share/cmake/${file} ${package_dir}/${file} COPYONLY)
endforeach()
write_basic_package_version_file(${package_dir}/relplasma-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/${package_dir}/ DESTINATION ${package_dir})

# Libraries outside the system's folders, as from a cluster's modules, must still be found.
get_property(bundled TARGET relplasma_plugins PROPERTY MANUALLY_ADDED_DEPENDENCIES)
set_target_properties(relplasma ${bundled} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

# Never built: it gives editors and clang-tidy the flags for the templates.
file(GLOB templates share/templates/*/*.cpp)
add_library(relplasma_templates OBJECT EXCLUDE_FROM_ALL ${templates})
target_link_libraries(relplasma_templates PRIVATE relplasma::headers)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The relplasma project" CACHE STRING "Maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves the equations of relativistic ions and electrons coupled to Maxwell's\nequations, in one to three dimensions. Problems and schemes are plugins.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "python3, python3-h5py, python3-matplotlib, python3-numpy, python3-pil")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, make")
if(RELPLASMA_MPI)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", openmpi-bin")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-xarray")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/apps/python/prerm)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
