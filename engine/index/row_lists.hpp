#pragma once

#include <sparsix/table.hpp>

#include <vector>

#include "engine/index/call.hpp"

namespace sparsix::detail {

/// What Index::documents_table() returns.
Table<DocumentCount> list_documents(Call& call, Index::Patterns patterns, const SearchOptions& options);

/// What Index::documents_with_all_table() returns.
Table<DocumentCount> list_common_documents(Call& call, Index::Patterns patterns,
                                           const SearchOptions& options);

/// What Index::align_batch() and Index::count_by_distance() return.
Table<Alignment> list_alignments(Call& call, Index::Patterns patterns, const SearchOptions& options);
Table<std::uint64_t> list_distances(Call& call, Index::Patterns patterns, const SearchOptions& options);

/// What Index::matches_table() returns.
MatchTable list_matches(Call& call, Index::Patterns queries, const MatchOptions& options);

/// Each list in a vector of its own.
std::vector<std::vector<DocumentCount>> nest(Table<DocumentCount> table, Meter& meter);

}  // namespace sparsix::detail
