sparsix_add_tests(input_tests LIGHT
  compression_test.cpp
  detection_test.cpp
  directory_test.cpp
  encoding_test.cpp
  jsonl_test.cpp
  patterns_test.cpp
  plain_test.cpp
  sequence_test.cpp
  streaming_test.cpp)

# The tests make their own archives.
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
target_link_libraries(input_tests PRIVATE ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA PkgConfig::SPARSIX_ZSTD)
