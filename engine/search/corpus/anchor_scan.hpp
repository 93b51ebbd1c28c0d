#pragma once

#include <cstdint>
#include <span>

#include "engine/bits/buffer.hpp"
#include "engine/bits/function_ref.hpp"
#include "engine/search/corpus/repeat_job.hpp"

namespace sparsix::detail {

/// Finds the anchors of the windows that start in one range of the text. For one thread, and one use.
class AnchorScan {
 public:
  struct Anchor {
    std::uint64_t hash;  ///< Of its gram.
    std::uint64_t letter;
  };
  static constexpr std::size_t anchors_at_once = 256;
  /// Takes up to that many anchors, which it may overwrite.
  using Take = FunctionRef<void(std::span<Anchor>)>;

  /// Windows that copy a recent one are passed over, and marked in the job if `marking`. So each range must
  /// be scanned once with that set. The anchors are the same either way.
  AnchorScan(RepeatJob& job, bool marking, Take take, Meter& meter);

  /// Requires begin < end <= the size of the text. Throws Damage.
  void run(std::uint64_t begin, std::uint64_t end);

 private:
  /// An anchor that was taken, and the hash of its gram.
  struct Recent {
    std::uint64_t hash;
    Site site;
  };

  void flush();
  // These count letters from the start of the segment.
  void scan_segment(std::uint64_t start, std::uint64_t end);
  void hash_grams(std::uint64_t first, std::uint64_t count);
  std::uint64_t scan_block(std::uint64_t first, std::uint64_t windows, std::uint64_t end);
  std::uint64_t visit(std::uint64_t hash, std::uint64_t anchor, std::uint64_t start, std::uint64_t end);

  RepeatJob& job_;
  bool marking_;
  Take take_;
  Meter& meter_;
  std::uint64_t outgoing_ = 1;  ///< The weight that a letter has in the hash when it leaves the gram.
  std::uint64_t run_hash_ = 0;  ///< That of a gram whose letters are all 1.
  Site segment_;                ///< The first letter of the one in hand.
  Buffer<std::uint64_t> hashes_;
  std::uint64_t first_hashed_ = 0;  ///< The gram of the first of those.
  Buffer<Anchor> anchors_;
  Buffer<Recent> recent_;  ///< By their hashes.
};

}  // namespace sparsix::detail
