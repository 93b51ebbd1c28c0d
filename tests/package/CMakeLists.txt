# These use sparsix as other projects do, from temporary directories. Two of them compile it again, at -O0.
foreach(route IN ITEMS install fetch_content pip)
  add_test(NAME package.${route}
    COMMAND ${Python3_EXECUTABLE} -B -m pytest -q -p no:cacheprovider test_${route}.py
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(package.${route} PROPERTIES LABELS package TIMEOUT 900 ENVIRONMENT
    "SPARSIX_BUILD_DIR=${PROJECT_BINARY_DIR};CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER}")
endforeach()
