// Index::repeats(), within a bit a letter. search/corpus/repeat_job.hpp has the idea.
//
// The anchors of a text take a few bits a letter, so they are dealt into buckets by their hashes, and only
// some buckets are held at a time. A first pass over the text counts the anchors of each. Every later pass
// collects as many buckets as fit, and then has their groups marked. The threads share the text in a pass,
// and the buckets after it.

#include <array>
#include <atomic>
#include <numeric>
#include <thread>

#include "engine/index/call.hpp"
#include "engine/index/state.hpp"
#include "engine/search/corpus/anchor_groups.hpp"
#include "engine/search/corpus/anchor_scan.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix {
namespace detail {
namespace {

/// A thread scans so many windows at a time, or a few times their length, since it hashes one to begin.
constexpr std::uint64_t least_range_letters = 1 << 18;
constexpr std::uint64_t range_windows = 4;
/// The cover and the anchors share a byte for so many letters, so that all else fits in a bit.
constexpr std::uint64_t letters_a_byte = 10;
/// But whatever the cover takes, the anchors get a byte for so many, and at least these bytes.
constexpr std::uint64_t most_letters_an_anchor_byte = 20;
constexpr std::uint64_t least_anchor_bytes = 1 << 20;

/// A bucket should be sorted in the cache, and be small beside what a pass holds. Yet each is a task.
std::uint64_t buckets_for(std::uint64_t letters) {
  constexpr std::uint64_t most_letters_each = 1 << 16;
  constexpr std::uint64_t least_letters_each = 1 << 10;
  constexpr std::uint64_t enough_for_passes = 1024;
  return std::bit_ceil(
      std::clamp(enough_for_passes, letters / most_letters_each, letters / least_letters_each));
}

/// Fills the cover of a job.
class RepeatPasses {
 public:
  RepeatPasses(Call& call, RepeatJob& job, const RepeatOptions& options)
      : call_(call),
        job_(job),
        options_(options),
        range_letters_(std::max(least_range_letters, range_windows * job.window)),
        ranges_(divide_up(job.text.size(), range_letters_)),
        next_(buckets_for(job.text.size())),
        bounds_(next_.size() + 1) {
    for (const Shard& shard : call.shards().all()) letters_ += shard.coding.letters_in(shard.live_bytes());
  }

  void run() {
    begin_phase("sampling", ranges_);
    scan(true, [&](std::span<AnchorScan::Anchor> anchors) {
      for (const auto& anchor : anchors) count_in(bucket_of(anchor.hash));
    });
    std::inclusive_scan(next_.begin(), next_.end(), bounds_.begin() + 1);
    const std::vector<std::uint64_t> cuts = cut_into_passes();
    begin_phase("comparing", (cuts.size() - 1) * ranges_);
    for (std::size_t pass = 0; pass + 1 < cuts.size(); ++pass) compare(cuts[pass], cuts[pass + 1]);
    report(tasks_);
  }

 private:
  [[nodiscard]] std::uint64_t bucket_of(std::uint64_t hash) const { return hash & (next_.size() - 1); }
  std::uint64_t count_in(std::uint64_t bucket) {
    return std::atomic_ref(next_[bucket]).fetch_add(1, std::memory_order_relaxed);
  }

  /// The first bucket of each pass, and then their number. A bucket that does not fit has a pass to itself.
  [[nodiscard]] std::vector<std::uint64_t> cut_into_passes() const {
    const std::uint64_t shared = job_.text.size() / letters_a_byte;
    const std::uint64_t bytes =
        std::max({shared - std::min(shared, job_.cover.bytes()),
                  job_.text.size() / most_letters_an_anchor_byte, least_anchor_bytes});
    std::vector<std::uint64_t> cuts{0};
    for (std::uint64_t bucket = 1; bucket < next_.size(); ++bucket) {
      const std::uint64_t first = bounds_[cuts.back()];
      if (bounds_[bucket] != first && (bounds_[bucket + 1] - first) * sizeof(std::uint64_t) > bytes)
        cuts.push_back(bucket);
    }
    cuts.push_back(next_.size());
    return cuts;
  }

  /// One pass, for the buckets [first, end).
  void compare(std::uint64_t first, std::uint64_t end) {
    Buffer<std::uint64_t> entries(bounds_[end] - bounds_[first]);
    std::copy(&bounds_[first], &bounds_[end], &next_[first]);
    scan(false, [&](std::span<AnchorScan::Anchor> anchors) {
      // Three loops, so that choosing takes no branch, and counting waits for no write.
      std::size_t kept = 0;
      for (const AnchorScan::Anchor anchor : anchors) {
        anchors[kept] = anchor;
        kept += bucket_of(anchor.hash) - first < end - first ? 1 : 0;
      }
      std::array<std::uint64_t, AnchorScan::anchors_at_once> places;
      for (std::size_t i = 0; i < kept; ++i) {
        const std::uint64_t bucket = bucket_of(anchors[i].hash);
        places[i] = count_in(bucket);
        require(places[i] < bounds_[bucket + 1], Section::text);  // Or the file has changed under us.
        prefetch(&entries[places[i] - bounds_[first]]);
      }
      for (std::size_t i = 0; i < kept; ++i)
        entries[places[i] - bounds_[first]] = job_.entry(anchors[i].hash, anchors[i].letter);
    });
    call_.share(end - first, options_.threads, [&](HitFinder& finder, std::size_t task) {
      const std::uint64_t bucket = first + task;
      AnchorGroups(job_, chosen_kernel(), finder.meter())
          .mark({entries.data() + (bounds_[bucket] - bounds_[first]), next_[bucket] - bounds_[bucket]});
      report(done_);
    });
  }

  void scan(bool marking, AnchorScan::Take take) {
    call_.share(ranges_, options_.threads, [&](HitFinder& finder, std::size_t range) {
      AnchorScan(job_, marking, take, finder.meter())
          .run(range * range_letters_, std::min(job_.text.size(), (range + 1) * range_letters_));
      report(done_++);
    });
  }

  void begin_phase(std::string_view phase, std::uint64_t tasks) {
    phase_ = phase;
    tasks_ = tasks;
    done_ = 0;
  }

  /// Says, if this is the calling thread, that so many ranges of the phase are done.
  void report(std::uint64_t done) const {
    if (!options_.on_progress || std::this_thread::get_id() != caller_) return;
    const auto letters = static_cast<std::uint64_t>(__uint128_t{letters_} * done / tasks_);
    options_.on_progress({.phase = phase_, .done = letters, .total = letters_});
  }

  Call& call_;
  RepeatJob& job_;
  const RepeatOptions& options_;
  const std::uint64_t range_letters_;
  const std::uint64_t ranges_;
  std::vector<std::uint64_t> next_;  ///< For each bucket: its count, and later the place of its next anchor.
  std::vector<std::uint64_t> bounds_;  ///< How many anchors the buckets before each have.

  const std::thread::id caller_ = std::this_thread::get_id();
  std::uint64_t letters_ = 0;
  std::string_view phase_;
  std::uint64_t tasks_ = 0;
  std::atomic<std::uint64_t> done_ = 0;
};

/// Gives `receive` the spans of the job's cover, each within its segment.
void send_spans(Call& call, const RepeatJob& job, const RepeatCallback& receive) {
  constexpr std::size_t spans_at_once = 4096;
  struct Unwanted {};
  std::vector<Repeat> spans;
  const auto send = [&] {
    if (!receive(spans)) throw Unwanted();
    call.meter().spend(spans.size());  // What a callback takes is likely to grow with its rows.
    spans.clear();
  };
  const auto list_segment = [&](std::size_t shard, const Segment& segment, const Site& first) {
    const std::uint64_t document = call.shards().number_of(shard, segment.document);
    const std::uint64_t shift = job.text.coding().letters_in(segment.offset) - first.letter;
    job.cover.for_each_span(first.letter, first.letter + first.after, call.meter(),
                            [&](std::uint64_t begin, std::uint64_t end) {
                              spans.push_back({document, begin + shift, end + shift});
                              if (spans.size() == spans_at_once) send();
                            });
  };
  try {
    job.text.for_each_segment(0, job.text.size(), call.meter(), list_segment);
    if (!spans.empty()) send();
  } catch (const Unwanted&) {
    return;
  }
}

void find_repeats(Call& call, std::uint64_t min_length, const RepeatOptions& options,
                  const RepeatCallback& receive) {
  if (min_length == 0) throw UsageError("the least length of a repeat must be 1 or more");
  const JoinedText text(call.shards().all());
  if (min_length >= text.size()) return;
  RepeatJob job(text, min_length, options.keep_first);
  RepeatPasses(call, job, options).run();
  send_spans(call, job, receive);
}

}  // namespace
}  // namespace detail

void Index::repeats_each(std::uint64_t min_length, const RepeatCallback& receive,
                         const RepeatOptions& options) const {
  detail::as_query(state_->path, [&] {
    detail::Call call(state_->shards, options.limits);
    detail::find_repeats(call, min_length, options, receive);
  });
}

std::vector<Repeat> Index::repeats(std::uint64_t min_length, const RepeatOptions& options) const {
  return detail::as_query(state_->path, [&] {
    detail::Call call(state_->shards, options.limits);
    std::vector<Repeat> all;
    const auto keep = [&](std::span<const Repeat> spans) {
      call.watch().hold(spans.size());
      extend_metered(all, spans, call.meter());
      return true;
    };
    discarding_on_failure([&] { detail::find_repeats(call, min_length, options, keep); }, all);
    return all;
  });
}

}  // namespace sparsix
