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

target_sources(sparsix PRIVATE
  codecs.cpp
  decompressor.cpp
  detect_format.cpp
  documents.cpp
  encoding.cpp
  failure.cpp
  fasta.cpp
  fastq.cpp
  file_stream.cpp
  json_record.cpp
  jsonl.cpp
  line_reader.cpp
  parse_pattern.cpp
  patterns.cpp
  plain.cpp
  read_file.cpp
  reading.cpp
  sequence.cpp
  stream.cpp
  tokens.cpp
  transcoder.cpp
  utf8.cpp
  walk.cpp)
