sparsix_add_tests(search_tests
  documents_test.cpp
  edits_test.cpp
  exact_test.cpp
  key_sorter_test.cpp
  limits_test.cpp
  matches_test.cpp
  mismatches_test.cpp
  next_test.cpp
  pairs_test.cpp
  shard_search_test.cpp
  streaming_test.cpp)

# The other tests use the best kernel that the CPU has. These build and search with the one that uses C.
add_test(NAME queries_with_the_portable_kernel COMMAND search_tests --gtest_filter=*Exact*/dna:*Exact*/bytes)
set_tests_properties(queries_with_the_portable_kernel PROPERTIES ENVIRONMENT SPARSIX_KERNEL=portable)

sparsix_add_tests(regex_tests aside_test.cpp letter_sets_test.cpp regex_test.cpp)
target_link_libraries(regex_tests PRIVATE PkgConfig::SPARSIX_RE2)
