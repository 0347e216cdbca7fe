# A slope of density leaves the box as the config's formulas say.
execute_process(COMMAND_ERROR_IS_FATAL ANY OUTPUT_VARIABLE table
  COMMAND ${RELPLASMA} converge ${CMAKE_CURRENT_LIST_DIR}/template_name.ini plugins.path=${PLUGINS}
          --cells 100 --csv)
# The columns are variable, cells, L1 error and order.
if(NOT table MATCHES "\nrho_ion,100,([^,]*)" OR NOT CMAKE_MATCH_1 LESS 1e-6)
  message(FATAL_ERROR "rho_ion is not within 1e-6 of the solution:\n${table}")
endif()
