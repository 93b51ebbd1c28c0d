#pragma once

#include <cstdint>
#include <span>

#include "engine/bits/kernel_choice.hpp"
#include "engine/search/corpus/repeat_job.hpp"

namespace sparsix::detail {

/// Marks the windows that are equal around anchors of equal grams. For one thread. Throws Damage.
class AnchorGroups {
 public:
  /// Each is a RepeatJob::entry().
  using Entries = std::span<std::uint64_t>;

  AnchorGroups(RepeatJob& job, KernelId kernel, Meter& meter) : job_(job), kernel_(kernel), meter_(meter) {}

  /// With any anchor, `entries` must hold all those of the same gram. They are overwritten.
  void mark(Entries entries);

 private:
  /// The windows that start from `least` to `most` letters before their anchor.
  struct Offsets {
    std::uint64_t least;
    std::uint64_t most;
  };

  [[nodiscard]] Site site_of(std::uint64_t entry) const {
    return job_.text.site_of(entry & job_.letter_mask);
  }
  Entries first_group(Entries sorted);
  Entries drop_lone(Entries sorted);
  void sort(Entries entries);
  void prefetch(Entries entries) const;
  void settle(Entries group, Offsets offsets);
  Entries compare_with_first(Entries group, Offsets offsets);
  void split(Entries group, Offsets offsets);

  RepeatJob& job_;
  KernelId kernel_;
  Meter& meter_;
};

}  // namespace sparsix::detail
