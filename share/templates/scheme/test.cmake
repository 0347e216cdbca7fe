# On a wave with an exact solution, the errors of fields and fluids fall at nearly second order.
execute_process(COMMAND_ERROR_IS_FATAL ANY OUTPUT_VARIABLE table
  COMMAND ${RELPLASMA} converge ${CMAKE_CURRENT_LIST_DIR}/template_name.ini plugins.path=${PLUGINS}
          --cells 256,512 --csv)
message("${table}")
foreach(variable IN ITEMS by ez vy_ion vy_electron)
  # The columns are variable, cells, L1 error and order.
  if(NOT table MATCHES "\n${variable},512,[^,]*,([^\n]*)" OR NOT CMAKE_MATCH_1 GREATER 1.5)
    message(FATAL_ERROR "${variable} does not converge at an order above 1.5")
  endif()
endforeach()
