// Index::mems(). The queries are one text, which is cut into tasks whatever their lengths. A task finds the
// matches that start in its range, in every shard, and sorts them. So the calling thread has only to receive
// the tasks in order.
//
// A range may have any number of matches. When they are too many to hold, it is begun again in halves.

#include <optional>

#include "engine/index/in_order.hpp"
#include "engine/index/query_checks.hpp"
#include "engine/search/corpus/mem_finder.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix {
namespace detail {
namespace {

/// About a millisecond of work between genomes.
constexpr std::uint64_t letters_a_task = 1 << 15;
/// Some megabytes. A range has more only if it cannot be halved.
constexpr std::uint64_t most_rows_in_range = 1 << 16;

using MemRows = Buffer<QueryMem>;

/// What one thread keeps from task to task. Two cache lines apart, since the CPU fetches lines in pairs.
class alignas(2 * line_bytes) MemWorker {
 public:
  MemWorker(Call& call, const QueryText& queries, const MemOptions& options)
      : shards_(call.shards()),
        queries_(queries),
        options_(options),
        meter_(call.watch()),
        finder_(queries, options, chosen_kernel(), meter_),
        shortest_range_(choose_seeding(shards_[0], options.min_length).spacing) {}

  /// Leaves the last of the matches that start in [begin, end) in `rows`, and calls flush() for the others.
  void work(std::uint64_t begin, std::uint64_t end, MemRows& rows, FunctionRef<void()> flush) {
    while (begin < end) {
      if (!rows.empty()) flush();
      MemFinder::Request request{begin, std::min(end, begin + range_letters_), most_rows_in_range, &rows};
      // The shortest range keeps to one query, so that the cap on the rows of a query applies to it.
      const bool shortest = range_letters_ <= shortest_range_;
      if (shortest) {
        request.end = std::min(request.end, queries_.pieces()[queries_.piece_at(begin)].end());
        request.most_rows = options_.limits.max_hits;
      }
      if (!find(request)) {
        if (shortest) check_rows(options_.limits, rows.size() + 1);
        rows.clear();
        range_letters_ /= 2;
        continue;
      }
      sort_metered<QueryMem>(rows, meter_);
      if (rows.size() < most_rows_in_range / 4) range_letters_ = std::min(2 * range_letters_, letters_a_task);
      begin = request.end;
    }
  }

 private:
  bool find(const MemFinder::Request& request) {
    for (std::size_t shard = 0; shard < shards_.size(); ++shard) {
      if (!finder_.find(shards_[shard], shards_.first_document(shard), request)) return false;
    }
    return true;
  }

  const ShardSet& shards_;
  const QueryText& queries_;
  const MemOptions& options_;
  Meter meter_;
  MemFinder finder_;
  /// A range searches the seeds of this many letters beyond its end, so a shorter one would cost no less.
  const std::uint64_t shortest_range_;
  std::uint64_t range_letters_ = letters_a_task;
};

/// Passes rows on to a callback, query by query, and keeps each query to `max_hits`.
class MemSender {
 public:
  MemSender(const MemCallback& receive, const Limits& limits, Meter& meter)
      : receive_(receive), limits_(limits), meter_(meter) {}

  /// Returns whether more are wanted.
  bool send(const MemRows& rows) {
    constexpr std::size_t mems_at_once = 4096;
    for (const QueryMem* row = rows.begin(); row != rows.end();) {
      if (std::exchange(query_, row->query) != row->query) sent_ = 0;
      mems_.clear();
      for (; row != rows.end() && row->query == query_ && mems_.size() < mems_at_once; ++row)
        mems_.push_back(row->mem);
      check_rows(limits_, sent_ += mems_.size());
      if (!receive_(query_, mems_)) return false;
      meter_.spend(mems_.size());  // What a callback takes is likely to grow with its rows.
    }
    return true;
  }

 private:
  const MemCallback& receive_;
  const Limits& limits_;
  Meter& meter_;
  std::vector<Mem> mems_;
  std::uint64_t query_ = 0;
  std::uint64_t sent_ = 0;  ///< Of that query.
};

void find_mems(Call& call, Index::Patterns patterns, const MemOptions& options, const MemCallback& receive) {
  const Coding& coding = call.shards().coding();
  const QueryText queries(patterns, coding, options.min_length, options.both_strands, call.meter());
  const std::uint64_t tasks = divide_up(queries.size(), letters_a_task);
  if (tasks == 0) return;
  const auto threads = static_cast<unsigned>(std::min<std::uint64_t>(threads_for(options.threads), tasks));
  std::vector<std::optional<MemWorker>> workers(threads);
  struct Output {
    MemRows rows;
    std::uint64_t reached = 0;  ///< The letters before this are done.
  };
  const auto work = [&](std::uint64_t task, unsigned thread, Output& output, FunctionRef<void()> flush) {
    if (!workers[thread]) workers[thread].emplace(call, queries, options);
    const std::uint64_t end = std::min(queries.size(), (task + 1) * letters_a_task);
    output.reached = task * letters_a_task;
    workers[thread]->work(output.reached, end, output.rows, flush);
    output.reached = end;
  };
  MemSender sender(receive, options.limits, call.meter());
  const auto deliver = [&](Output& output) {
    if (!sender.send(output.rows)) return false;
    output.rows.recycle(2 * most_rows_in_range * sizeof(QueryMem));
    if (options.on_progress)
      options.on_progress({.phase = "matching", .done = output.reached, .total = queries.size()});
    return true;
  };
  InOrder<Output>(tasks, threads, call.watch(), work, deliver).run();
}

}  // namespace
}  // namespace detail

void Index::mems_each(Patterns queries, const MemCallback& receive, const MemOptions& options) const {
  detail::query(*state_, queries, options,
                [&](detail::Call& call) { detail::find_mems(call, queries, options, receive); });
}

Table<Mem> Index::mems_batch(Patterns queries, const MemOptions& options) const {
  return detail::query(*state_, queries, options, [&](detail::Call& call) {
    Table<Mem> table;
    const auto end_lists_before = [&](std::size_t query) {
      while (table.size() < query) end_list_metered(table, call.meter());
    };
    const auto keep = [&](std::size_t query, std::span<const Mem> mems) {
      end_lists_before(query);
      call.watch().hold(mems.size());
      extend_metered(table.rows, mems, call.meter());
      return true;
    };
    const auto fill = [&] {
      detail::find_mems(call, queries, options, keep);
      end_lists_before(queries.size());
    };
    discarding_on_failure(fill, table);
    return table;
  });
}

std::vector<Mem> Index::mems(std::string_view query, const MemOptions& options) const {
  return mems_batch({&query, 1}, options).rows;
}

}  // namespace sparsix
