# The benchmark is Python that runs on the host, so other kinds of build would only repeat this.
if(SPARSIX_SANITIZE OR CMAKE_CROSSCOMPILING)
  return()
endif()

find_program(SPARSIX_PYTEST NAMES pytest-3 pytest REQUIRED)
add_test(NAME bench.reporting COMMAND ${SPARSIX_PYTEST} -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(bench.reporting PROPERTIES ENVIRONMENT
  "PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/bench;PYTHONDONTWRITEBYTECODE=1;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1")
