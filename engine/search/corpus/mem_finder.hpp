#pragma once

#include <sparsix/mems.hpp>

#include <cstdint>

#include "engine/search/corpus/query_text.hpp"
#include "engine/search/exact/lister.hpp"

namespace sparsix::detail {

/// Which strings of a query are searched for, so that every long enough match holds a hit of one. In letters.
struct Seeding {
  std::uint64_t length = 0;
  std::uint64_t step = 1;  ///< From one seed to the next.
  /// From one hit to the next along a match. So its first is less than this from its start.
  std::uint64_t spacing = 1;
  Placement placement = Placement::any;
};

[[nodiscard]] Seeding choose_seeding(const Shard& shard, std::uint64_t min_length);

struct QueryMem {
  std::uint64_t query;
  Mem mem;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 that this compares with for a pointer.
  friend auto operator<=>(const QueryMem&, const QueryMem&) = default;
};

/// Finds the maximal exact matches of some queries. For one thread. Throws Damage.
class MemFinder {
 public:
  /// Wants the matches that start in the letters [begin, end) of the queries' text.
  struct Request {
    std::uint64_t begin;
    std::uint64_t end;
    std::uint64_t most_rows;
    Buffer<QueryMem>* rows;
  };

  /// The arguments must outlive it.
  MemFinder(const QueryText& queries, const MemOptions& options, KernelId kernel, Meter& meter);

  /// Adds those with the live documents of a shard, which are numbered from `first_document`, in no order.
  /// Gives up, and returns false, rather than let the rows pass `most_rows`.
  bool find(const Shard& shard, std::uint64_t first_document, const Request& request);

 private:
  struct Seed {
    std::uint64_t position;  ///< In the queries' symbols.
    std::uint64_t piece;
    std::uint64_t start;  ///< In the piece, in letters of its forward strand.
    bool reverse;
  };

  void sow(std::uint64_t piece, std::uint64_t start);
  void filter(std::uint64_t skipped);
  bool search();
  bool extend(const Seed& seed, std::uint64_t position);

  const QueryText& queries_;
  const MemOptions& options_;
  Meter& meter_;
  Searcher searcher_;
  Lister lister_;
  Findings findings_;
  GatheredKeys gathered_;
  Buffer<Seed> seeds_;
  Buffer<std::uint64_t> hashes_;

  // Of the call of find() that is under way.
  const Shard* shard_ = nullptr;
  std::uint64_t first_document_ = 0;
  Request request_{};
  Seeding seeding_;
};

}  // namespace sparsix::detail
