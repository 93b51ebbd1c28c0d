#pragma once

// For an index whose shards are opened and searched one by one, perhaps on several machines: these make the
// answer of the whole from those of the parts. Counts simply add up. With `best`, ask a part only for the
// patterns whose least distance of all, which count_by_distance() tells, is in that part.

#include <sparsix/mems.hpp>
#include <sparsix/query.hpp>
#include <sparsix/table.hpp>

#include <cstdint>
#include <span>

namespace sparsix {

/// What one part answered to a batch, with the part's own document numbers.
template <class Answer>
struct Part {
  std::uint64_t first_document = 0;  ///< In the whole index: ShardInfo::first_document.
  Answer answer = {};
};

/// The parts must be in the order of their documents, and have answered the same batch with the same options,
/// of which `limit` is one. Throws UsageError if there is no part, or their batches differ in size.
[[nodiscard]] Table<Hit> merge(std::span<const Part<Table<Hit>>> parts, std::uint64_t limit,
                               const Limits& limits = {});

[[nodiscard]] Table<Alignment> merge(std::span<const Part<Table<Alignment>>> parts, std::uint64_t limit,
                                     const Limits& limits = {});

/// For documents_batch() and documents_with_all() alike, since a document lies in one part.
[[nodiscard]] Table<DocumentCount> merge(std::span<const Part<Table<DocumentCount>>> parts,
                                         std::uint64_t limit, const Limits& limits = {});

[[nodiscard]] Table<Mem> merge(std::span<const Part<Table<Mem>>> parts, const Limits& limits = {});

[[nodiscard]] MatchTable merge(std::span<const Part<MatchTable>> parts, std::uint64_t limit,
                               const Limits& limits = {});

/// Here the parts must have answered with no `limit`: a letter that is rare in each may be common in all.
[[nodiscard]] NextTable merge(std::span<const Part<NextTable>> parts, std::uint64_t limit,
                              const Limits& limits = {});

}  // namespace sparsix
