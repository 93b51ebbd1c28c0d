sparsix_add_tests(index_tests
  merge_test.cpp
  access_test.cpp
  in_order_test.cpp
  reload_test.cpp
  sharing_test.cpp
  threads_test.cpp)
