# A uniform E along B takes the particles from rest to a Lorentz factor of 1.25.
execute_process(COMMAND_ERROR_IS_FATAL ANY
  COMMAND ${RELPLASMA} run ${CMAKE_CURRENT_LIST_DIR}/template_name.ini plugins.path=${PLUGINS}
          -o test_run --overwrite)
file(READ test_run/history.csv history)
# The last columns are particles_lorentz_max, and the count and the energy of the escaped.
if(NOT history MATCHES ",([^,]*),0,0\n$" OR NOT CMAKE_MATCH_1 GREATER 1.249999
   OR NOT CMAKE_MATCH_1 LESS 1.250001)
  message(FATAL_ERROR "the particles don't end with a Lorentz factor of 1.25:\n${history}")
endif()
