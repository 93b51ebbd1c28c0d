if(NOT SPARSIX_TOOLS OR CMAKE_CROSSCOMPILING)
  return()
endif()

find_program(SPARSIX_PYTEST NAMES pytest-3 pytest REQUIRED)

foreach(area advice building calls changing choosing extraction failures grep inexact kinds limits manuals
    next output pairs pattern_files permissions records remedies searching streaming)
  add_test(NAME tools.${area}
    COMMAND ${SPARSIX_PYTEST} -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${area}.py)
  set_tests_properties(tools.${area} PROPERTIES TIMEOUT 300 ENVIRONMENT
    "SPARSIX_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};SPARSIX_SANITIZE=${SPARSIX_SANITIZE};\
PYTHONDONTWRITEBYTECODE=1;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1")
endforeach()
