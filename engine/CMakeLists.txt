find_package(Threads REQUIRED)
target_link_libraries(sparsix PRIVATE Threads::Threads)
target_include_directories(sparsix PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(sparsix PRIVATE SPARSIX_VERSION="${PROJECT_VERSION}")

# GCC would pack the fields of small structs into vectors, and stall on reading back what it just stored.
target_compile_options(sparsix PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)

add_subdirectory(build)
add_subdirectory(index)
add_subdirectory(input)
add_subdirectory(search)

sparsix_add_group(text
  types.cpp
  bits/announce.cpp
  bits/buffer.cpp
  bits/crew.cpp
  bits/discard.cpp
  bits/kernel_choice.cpp
  bits/machine_memory.cpp
  text/documents.cpp
  text/line_counts.cpp
  text/marks.cpp
  text/packed_text.cpp
  text/segments.cpp
  text/short_counts.cpp
  text/text_view.cpp)

# In no group, since it includes itself again.
target_sources(sparsix PRIVATE bits/vector_sort.cpp)
# Or GCC copies a table of 2 KB to the stack for each vector of 64-bit keys, which triples the time.
# The table is then shared among threads, so AddressSanitizer must not poison it when one leaves its scope.
set_source_files_properties(bits/vector_sort.cpp TARGET_DIRECTORY sparsix PROPERTIES
  COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:GNU>:-fmerge-all-constants;-fno-sanitize-address-use-after-scope>")

sparsix_add_group(suffix_tree
  suffix_tree/contexts.cpp
  suffix_tree/deep_sort.cpp
  suffix_tree/gram_filter.cpp
  suffix_tree/group_sorter.cpp
  suffix_tree/jump_table.cpp
  suffix_tree/prefix_sort.cpp
  suffix_tree/prefix_table.cpp
  suffix_tree/sorted_samples.cpp
  suffix_tree/suffix_links.cpp
  suffix_tree/tree_builder.cpp)

sparsix_add_group(shard
  block_trie/digit_writer.cpp
  block_trie/level_builder.cpp
  block_trie/level_entries.cpp
  block_trie/level_store.cpp
  block_trie/symbol_code.cpp
  block_trie/trie.cpp
  shard/deleted_documents.cpp
  shard/settings.cpp
  shard/shard.cpp
  shard/verify_structures.cpp
  shard/write_shard.cpp)
