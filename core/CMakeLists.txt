# All that a plugin needs: it links to no library of ours.
add_library(relplasma_headers INTERFACE)
add_library(relplasma::headers ALIAS relplasma_headers)
set_target_properties(relplasma_headers PROPERTIES EXPORT_NAME headers)
target_compile_features(relplasma_headers INTERFACE cxx_std_20)
target_include_directories(relplasma_headers INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS src/kernels/*.cpp)
list(APPEND kernel_sources src/parallel/compiled_targets.cpp)
list(FILTER sources EXCLUDE REGEX "/src/kernels/|/compiled_targets")

add_library(relplasma_kernels OBJECT ${kernel_sources})
target_include_directories(relplasma_kernels PRIVATE src)
target_link_libraries(relplasma_kernels PRIVATE relplasma::headers relplasma_simd)

add_library(relplasma_core STATIC ${sources} $<TARGET_OBJECTS:relplasma_kernels>)
target_include_directories(relplasma_core PUBLIC src)
target_compile_definitions(relplasma_core PUBLIC
  RELPLASMA_VERSION="${PROJECT_VERSION}"
  RELPLASMA_PLUGIN_DIR="${RELPLASMA_PLUGIN_DIR}"
  RELPLASMA_MPI=$<BOOL:${RELPLASMA_MPI}>)
target_link_libraries(relplasma_core PUBLIC
  relplasma::headers Boost::filesystem fmt::fmt spdlog::spdlog HDF5::HDF5 ZLIB::ZLIB OpenMP::OpenMP_CXX
  Iconv::Iconv PkgConfig::highway PkgConfig::muparser $<TARGET_NAME_IF_EXISTS:MPI::MPI_CXX>
  ${CMAKE_DL_LIBS})
