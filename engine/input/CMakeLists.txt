find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SPARSIX_ZSTD REQUIRED IMPORTED_TARGET GLOBAL libzstd)
# tools/cmake/sparsix-config.cmake finds the same libraries for the installed package.
target_link_libraries(sparsix PRIVATE ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA
  $<BUILD_INTERFACE:PkgConfig::SPARSIX_ZSTD> $<INSTALL_INTERFACE:sparsix::zstd>)

# RapidJSON is only headers, and iconv is in the C library: users of sparsix need neither.
find_path(SPARSIX_RAPIDJSON_INCLUDE rapidjson/reader.h REQUIRED)
target_include_directories(sparsix SYSTEM PRIVATE ${SPARSIX_RAPIDJSON_INCLUDE})

sparsix_add_group(input_streams
  codecs.cpp
  decompressor.cpp
  documents.cpp
  encoding.cpp
  failure.cpp
  file_stream.cpp
  read_file.cpp
  reading.cpp
  stream.cpp
  transcoder.cpp
  utf8.cpp
  walk.cpp)

sparsix_add_group(input_parsers
  detect_format.cpp
  fasta.cpp
  fastq.cpp
  json_record.cpp
  jsonl.cpp
  line_reader.cpp
  parse_pattern.cpp
  patterns.cpp
  plain.cpp
  sequence.cpp
  tokens.cpp)
