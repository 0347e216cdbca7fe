cmake_minimum_required(VERSION 3.22)
project(template_name VERSION 0.1.0 LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# The hint is the installation that created this project. CMAKE_PREFIX_PATH overrides it.
find_package(relplasma REQUIRED HINTS "template_prefix")
relplasma_add_plugin(template_name template_name.cpp)

enable_testing()
add_test(NAME template_name_test
  COMMAND ${CMAKE_COMMAND} -DRELPLASMA=$<TARGET_FILE:relplasma::program>
          -DPLUGINS=$<TARGET_FILE_DIR:template_name> -P ${PROJECT_SOURCE_DIR}/test.cmake)
