sparsix_add_python_test(docs.pages test_pages.py)
set_property(TEST docs.pages APPEND PROPERTY ENVIRONMENT SPARSIX_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
