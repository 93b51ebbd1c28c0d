#pragma once

#include <sparsix/index.hpp>

#include "engine/index/call.hpp"
#include "engine/index/state.hpp"

namespace sparsix::detail {

/// Each throws UsageError unless the patterns and the options suit one another and the index.
void check_query(Call& call, Index::Patterns patterns, const SearchOptions& options);
void check_query(Call& call, Index::Patterns queries, const MatchOptions& options);
void check_query(Call& call, Index::Patterns queries, const MemOptions& options);
void check_query(Call& call, Index::Patterns contexts, const NextOptions& options);

/// For the calls that give Hits, which have no end.
void refuse_edits(const SearchOptions& options);

/// Checks the arguments of a query, and returns work(call).
template <class State, class Options, class Work>
auto query(const State& state, Index::Patterns patterns, const Options& options, Work work) {
  return as_query(state.path, [&] {
    Call call(state.shards, options.limits);
    check_query(call, patterns, options);
    return work(call);
  });
}

}  // namespace sparsix::detail
