# A field that has no curl in this geometry stays as it is. With a wrong metric it would not.
execute_process(COMMAND_ERROR_IS_FATAL ANY OUTPUT_VARIABLE table
  COMMAND ${RELPLASMA} converge ${CMAKE_CURRENT_LIST_DIR}/template_name.ini plugins.path=${PLUGINS}
          --cells 16 --csv)
# The columns are variable, cells, L1 error and order.
if(NOT table MATCHES "\nbz,16,([^,]*)" OR NOT CMAKE_MATCH_1 LESS 1e-5)
  message(FATAL_ERROR "bz is not within 1e-5 of the solution:\n${table}")
endif()
