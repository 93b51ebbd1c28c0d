// A batch's hits lie in one vector, whose size is known only once every pattern has been searched. Fresh
// memory is a large part of what they cost, so nothing is held twice. A first round keeps the keys of the
// rare patterns, and only counts the frequent ones. A second writes each hit once, straight into its place,
// and searches for the frequent patterns again, which is nothing beside listing them.

#include "engine/index/hit_lists.hpp"

#include "engine/search/long_vectors.hpp"

namespace sparsix::detail {
namespace {

/// From so many hits on, searching twice costs less than keeping the keys.
constexpr std::uint64_t frequent_from = 8192;
/// Fewer hits than this are written sooner than a thread starts.
constexpr std::uint64_t worth_a_thread = 1 << 14;

/// A thread keeps up to so much of its last draft for the next, which spares the page faults of fresh memory.
constexpr std::size_t kept_bytes = std::size_t{4} << 20;

Buffer<HitKey>& spare_keys() {
  thread_local Buffer<HitKey> spare;
  return spare;
}

/// What the first round keeps of one task.
class Draft {
 public:
  /// Sets `counts` to each pattern's number of hits.
  void search(HitFinder& finder, Index::Patterns patterns, const SearchOptions& options,
              std::span<std::uint64_t> counts) {
    keys_ = std::move(spare_keys());
    Watch& watch = finder.meter().watch();
    finder.for_each(patterns, options, Goal::locate, [&](std::size_t i) {
      const std::uint64_t known = finder.known_rows();
      if (known >= frequent_from) {
        watch.hold(counts[i] = known);
        runs_.push_back({.size = known, .frequent = &patterns[i]});
        return true;
      }
      return finder.list(Order::sorted, [&](std::size_t shard, std::span<const HitKey> keys) {
        watch.hold(keys.size());
        keys_.append(keys);
        counts[i] += keys.size();
        if (runs_.empty() || runs_.back().shard != shard || runs_.back().frequent != nullptr)
          runs_.push_back({.shard = shard});
        runs_.back().size += keys.size();
        return true;
      });
    });
  }

  /// Calls emit(shard, keys) for all the keys in turn, and empties the draft.
  template <class Emit>
  void write(HitFinder& finder, const SearchOptions& options, Emit emit) {
    const HitKey* keys = keys_.data();
    for (const Run& run : runs_) {
      if (run.frequent == nullptr) {
        finder.meter().in_pieces(run.size, items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
          emit(run.shard, std::span(keys + begin, keys + end));
        });
        keys += run.size;
        continue;
      }
      finder.meter().watch().release(run.size);  // Or list() would count them again.
      std::uint64_t missing = run.size;
      finder.for_each({run.frequent, 1}, options, Goal::locate, [&](std::size_t) {
        return finder.list(Order::sorted, [&](std::size_t shard, std::span<const HitKey> some) {
          require(some.size() <= missing, Section::text);
          missing -= some.size();
          emit(shard, some);
          return true;
        });
      });
      require(missing == 0, Section::text);
    }
    keys_.recycle(kept_bytes);
    spare_keys() = std::move(keys_);
  }

 private:
  /// Keys that follow one another and are of one shard, or else all the hits of a frequent pattern.
  struct Run {
    std::size_t shard = 0;
    std::uint64_t size = 0;
    const std::string_view* frequent = nullptr;
  };

  Buffer<HitKey> keys_;
  std::vector<Run> runs_;
};

/// Lets the threads share the page faults that resizing alone would take on one.
void touch_pages(Call& call, std::vector<Hit>& room, unsigned threads) {
  constexpr std::uint64_t page = 4096;
  constexpr std::uint64_t piece = std::uint64_t{2} << 20;
  const std::uint64_t bytes = room.capacity() * sizeof(Hit);
  auto* memory = reinterpret_cast<volatile char*>(room.data());
  call.share(divide_up(bytes, piece), threads, [&](HitFinder&, std::size_t task) {
    for (std::uint64_t at = task * piece; at < std::min(bytes, (task + 1) * piece); at += page)
      memory[at] = 0;
  });
}

void fill_hit_lists(Call& call, Index::Patterns patterns, const SearchOptions& options,
                    std::vector<Draft>& drafts, HitLists& lists) {
  const Tasks tasks(patterns.size(), options.threads);
  resize_metered(lists.offsets, patterns.size() + 1, call.meter());
  const std::span sizes = std::span(lists.offsets).subspan(1);
  drafts.resize(tasks.size());
  call.share(tasks.size(), tasks.threads(), [&](HitFinder& finder, std::size_t task) {
    drafts[task].search(finder, tasks.part_of(patterns, task), options, tasks.part_of(sizes, task));
  });
  sizes_to_offsets(lists.offsets, call.meter());
  const std::uint64_t total = lists.offsets.back();
  reserve_metered(lists.hits, total, call.meter());

  if (tasks.threads() == 1 || tasks.size() == 1 || total < worth_a_thread) {
    call.share(tasks.size(), 1, [&](HitFinder& finder, std::size_t task) {
      drafts[task].write(finder, options, [&](std::size_t shard, auto keys) {
        call.shards().append_hits(shard, keys, lists.hits);
      });
    });
    return;
  }
  touch_pages(call, lists.hits, tasks.threads());
  resize_metered(lists.hits, total, call.meter());
  call.share(tasks.size(), tasks.threads(), [&](HitFinder& finder, std::size_t task) {
    Hit* out = lists.hits.data() + tasks.part_of(lists.offsets, task).front();
    drafts[task].write(finder, options, [&](std::size_t shard, auto keys) {
      call.shards().write_hits(shard, keys, std::exchange(out, out + keys.size()));
    });
  });
}

}  // namespace

HitLists list_hits(Call& call, Index::Patterns patterns, const SearchOptions& options) {
  std::vector<Draft> drafts;
  HitLists lists;
  discarding_on_failure([&] { fill_hit_lists(call, patterns, options, drafts, lists); }, drafts, lists);
  return lists;
}

}  // namespace sparsix::detail
