sparsix_add_group(search
  corpus/match_walk.cpp
  corpus/span_finder.cpp
  exact/chains.cpp
  exact/exact_search.cpp
  key_sorter.cpp
  meter.cpp
  near/near_search.cpp
  near/pieces.cpp
  pattern_arena.cpp)
sparsix_add_group(pairs
  corpus/anchor_groups.cpp
  corpus/anchor_scan.cpp
  corpus/mem_finder.cpp
  corpus/query_text.cpp)

# Each of these is compiled once for each kernel.
sparsix_add_group(listing exact/lister.cpp text_scan.cpp)
sparsix_add_group(searcher exact/searcher.cpp)
sparsix_add_group(next
  corpus/letter_bisection.cpp
  corpus/letter_runs.cpp
  corpus/letter_tally.cpp
  corpus/next_finder.cpp)

sparsix_add_group(edits
  edits/band.cpp
  edits/base_filter.cpp
  edits/edit_pattern.cpp
  edits/edit_search.cpp
  edits/edit_seeds.cpp
  edits/end_finder.cpp
  edits/passage.cpp
  edits/paths.cpp)
sparsix_add_group(sets
  sets/letter_set.cpp
  sets/seed_planner.cpp
  sets/set_filter.cpp
  sets/set_pattern.cpp
  sets/set_search.cpp)
sparsix_add_group(regex_analysis regex/analysis.cpp regex/compile.cpp regex/expression.cpp regex/shape.cpp
  regex/tokens.cpp)
sparsix_add_group(regex regex/finder.cpp regex/leads.cpp regex/lines.cpp regex/matcher.cpp)

# The shared RE2 loads the shared C++ library. A program that links that in sets SPARSIX_STATIC_RE2, and then
# gets RE2's archive, if there is one that needs no other library.
find_package(PkgConfig REQUIRED)
pkg_check_modules(SPARSIX_RE2 REQUIRED IMPORTED_TARGET GLOBAL re2)
find_library(SPARSIX_RE2_ARCHIVE libre2.a HINTS ${SPARSIX_RE2_LIBRARY_DIRS})
set(re2 PkgConfig::SPARSIX_RE2)
if(SPARSIX_RE2_ARCHIVE AND SPARSIX_RE2_LIBRARIES STREQUAL "re2")
  set(re2 $<IF:$<BOOL:$<TARGET_PROPERTY:SPARSIX_STATIC_RE2>>,${SPARSIX_RE2_ARCHIVE},${re2}>)
endif()
target_link_libraries(sparsix PRIVATE $<BUILD_INTERFACE:${re2}> $<INSTALL_INTERFACE:sparsix::re2>)
