sparsix_add_tests(c_api_tests LIGHT align_test.cpp boundary_test.cpp build_test.cpp grep_test.cpp limits_test.cpp
  next_test.cpp pairs_test.cpp query_test.cpp)
target_link_libraries(c_api_tests PRIVATE sparsix::c)
