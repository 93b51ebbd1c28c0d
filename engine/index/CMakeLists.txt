sparsix_add_group(index
  access.cpp
  call.cpp
  documents.cpp
  hit_details.cpp
  hit_finder.cpp
  hit_lists.cpp
  matches.cpp
  merge.cpp
  next.cpp
  open.cpp
  open_files.cpp
  queries.cpp
  query_checks.cpp
  reloading_index.cpp
  row_lists.cpp
  shard_set.cpp
  stamp.cpp
  table.cpp)
sparsix_add_group(grep grep.cpp line_sender.cpp name_filter.cpp)
sparsix_add_group(pairs mems.cpp repeats.cpp)
