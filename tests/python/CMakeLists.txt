# Runs pytest on files of the calling folder, with the package of this build on the path.
function(sparsix_add_python_test name)
  add_test(NAME ${name} COMMAND ${Python3_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1")
endfunction()

sparsix_add_python_test(python.package test_build.py test_exit.py test_grep.py test_inexact.py
  test_queries.py test_reading.py test_sharing.py)
sparsix_add_python_test(python.changing test_changing.py)
sparsix_add_python_test(python.next test_next.py)
sparsix_add_python_test(python.limits test_limits.py)
sparsix_add_python_test(python.dask test_dask.py)
sparsix_add_python_test(python.service test_service.py)
sparsix_add_python_test(python.pairs test_pairs.py)
