# The problem runs to its end, with no cell repaired and no step retried.
execute_process(COMMAND_ERROR_IS_FATAL ANY
  COMMAND ${RELPLASMA} run ${CMAKE_CURRENT_LIST_DIR}/template_name.ini plugins.path=${PLUGINS}
          -o test_run --overwrite)
file(READ test_run/summary.json summary)
string(JSON status GET "${summary}" status)
string(JSON repaired GET "${summary}" repaired_cells)
string(JSON retried GET "${summary}" retried_steps)
if(NOT status STREQUAL finished OR repaired GREATER 0 OR retried GREATER 0)
  message(FATAL_ERROR "The run was not clean: ${summary}")
endif()
