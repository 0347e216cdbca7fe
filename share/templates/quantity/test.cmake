# The shear flow starts with the vorticity that the config's formula says.
execute_process(COMMAND_ERROR_IS_FATAL ANY
  COMMAND ${RELPLASMA} run ${CMAKE_CURRENT_LIST_DIR}/template_name.ini plugins.path=${PLUGINS}
          time.max_steps=0 -o test_run --overwrite)
file(READ test_run/history.csv history)
if(NOT history MATCHES ",([^,\n]*)\n$" OR NOT CMAKE_MATCH_1 LESS 1e-5)
  message(FATAL_ERROR "the last column, the error, is not under 1e-5:\n${history}")
endif()
