// A rolling hash gives the grams of a block of windows, and a window slides over those hashes to find where
// its lowest changes.
//
// A gram of one repeated letter is made to hash highest, since indents and padding would give it too many
// places. In a longer run every window would still have an anchor of its own, and for a short L a few grams
// would be the anchors of most of the text. So a small table remembers recent anchors. If a window equals the
// one that lies likewise around a recent anchor, the copy is followed to its end, as in LZ77, and its windows
// need no anchors: whatever equals one of them also equals the window that it copies.

#include "engine/search/corpus/anchor_scan.hpp"

#include "engine/bits/announce.hpp"
#include "engine/bits/hash.hpp"

namespace sparsix::detail {
namespace {

/// These two keep a scan's tables in the second-level cache.
constexpr std::uint64_t recent_anchors = 1024;
constexpr std::uint64_t least_block_windows = 2048;
/// A block hashes the grams of its last window too. With so many windows for each, that adds little.
constexpr std::uint64_t block_windows_an_offset = 4;
constexpr std::uint64_t hashed_a_step = 16;

/// The hash of a gram is a polynomial in this, with its letters as the coefficients.
constexpr std::uint64_t hash_base = golden_multiplier;

/// Calls work(letter_at), where that gives the letter so many after a site, as a number.
template <class Work>
void with_letters(const Site& site, const Coding& coding, Work work) {
  const std::uint8_t* bytes = site.symbols.data();
  const std::uint64_t first = site.position;
  if (coding.dna)
    return work([=](std::uint64_t i) { return (bytes[(first + i) / 4] >> (~(first + i) % 4 * 2)) % 4U; });
  if (coding.stride == 1) return work([=](std::uint64_t i) { return bytes[first + i]; });
  if (coding.stride == 2)
    return work([=](std::uint64_t i) { return load<std::uint16_t>(bytes + first + 2 * i); });
  work([=](std::uint64_t i) { return load<std::uint32_t>(bytes + first + 4 * i); });
}

/// The place of the first of the lowest among hashes[begin, end).
std::uint64_t lowest_of(const std::uint64_t* hashes, std::uint64_t begin, std::uint64_t end) {
  std::uint64_t lowest = begin;
  std::uint64_t hash = hashes[begin];
  for (std::uint64_t i = begin + 1; i < end; ++i) {
    lowest = choose(hashes[i] < hash, i, lowest);
    hash = std::min(hash, hashes[i]);
  }
  return lowest;
}

}  // namespace

AnchorScan::AnchorScan(RepeatJob& job, bool marking, Take take, Meter& meter)
    : job_(job), marking_(marking), take_(take), meter_(meter), recent_(recent_anchors) {
  // By the bits of the gram's length, from the highest: each doubles the length so far, and may add a letter.
  for (unsigned bit = bits_for(job.gram); bit-- != 0;) {
    run_hash_ += run_hash_ * outgoing_;
    outgoing_ *= outgoing_;
    if ((job.gram >> bit) % 2 == 0) continue;
    outgoing_ *= hash_base;
    run_hash_ += outgoing_;
  }
}

void AnchorScan::run(std::uint64_t begin, std::uint64_t end) {
  const JoinedText& text = job_.text;
  if (const std::size_t shard = text.shard_of(begin); text.shard(shard).on_disk) {
    const std::uint64_t bits = text.coding().symbol_bits;
    const std::uint64_t from = text.position_of(begin, shard);
    const std::uint64_t to = std::min(text.position_of(end, shard), text.shard(shard).text.length());
    announce(text.shard(shard).text.symbols().data(), from * bits / 8, (to - from) * bits / 8);
  }
  text.for_each_segment(begin, end, meter_, [&](std::size_t, const Segment&, const Site& first) {
    if (first.after < job_.window) return;
    segment_ = first;
    scan_segment(std::max(begin, first.letter) - first.letter,
                 std::min(end - first.letter, first.after - job_.window + 1));
  });
  flush();
}

void AnchorScan::flush() {
  take_(anchors_);
  anchors_.clear();
}

/// For the windows that start in [start, end).
void AnchorScan::scan_segment(std::uint64_t start, std::uint64_t end) {
  const std::uint64_t block = std::max(least_block_windows, block_windows_an_offset * job_.offsets);
  hashes_.clear();
  while (start < end) {
    const std::uint64_t windows = std::min(block, end - start);
    hash_grams(start, windows + job_.offsets - 1);
    start = scan_block(start, windows, end);
  }
}

/// Sets `hashes_` to those of so many grams. If they held the first already, it rolls on from there.
void AnchorScan::hash_grams(std::uint64_t first, std::uint64_t count) {
  const std::uint64_t earlier = first - std::exchange(first_hashed_, first);
  with_letters(job_.text.moved(segment_, first), job_.text.coding(), [&](auto letter_at) {
    const std::uint64_t gram = job_.gram;
    const std::uint64_t outgoing = outgoing_;
    const std::uint64_t run_hash = run_hash_;
    const auto of_run = [&](std::uint64_t i) { return ~std::uint64_t{letter_at(i)}; };
    const bool known = earlier < hashes_.size() && hashes_[earlier] != of_run(0);
    std::uint64_t first_hash = known ? hashes_[earlier] : 0;
    meter_.in_pieces(known ? 0 : gram, hashed_a_step, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t i = begin; i < end; ++i) first_hash = (first_hash + letter_at(i)) * hash_base;
    });

    hashes_.resize(count + 1);  // The last may be written, and is not used.
    hashes_.pop_back();
    std::uint64_t* out = hashes_.data();
    const auto write = [&](std::uint64_t i, std::uint64_t hash) {
      out[i] = hash == letter_at(i) * run_hash ? of_run(i) : hash;
    };
    const auto change = [&](std::uint64_t i) {
      return (letter_at(i + gram) - letter_at(i) * outgoing) * hash_base;
    };
    // Two at a time, since each hash waits for a multiplication of the one that it comes from.
    for (std::uint64_t i = 0, hash = first_hash; i < count; i += 2) {
      const std::uint64_t next = change(i);
      const std::uint64_t after_next = next * hash_base + change(i + 1);
      write(i, hash);
      write(i + 1, hash * hash_base + next);
      hash = hash * (hash_base * hash_base) + after_next;
    }
  });
  meter_.spend(count / hashed_a_step);
}

/// Visits the anchors of so many windows from `first` on, whose grams are hashed. Returns the next window to
/// look at, which may lie further on.
std::uint64_t AnchorScan::scan_block(std::uint64_t first, std::uint64_t windows, std::uint64_t end) {
  const std::uint64_t* hashes = hashes_.data();
  const std::uint64_t offsets = job_.offsets;
  std::uint64_t start = 0;
  std::uint64_t anchor = lowest_of(hashes, 0, offsets);
  while (true) {
    const std::uint64_t hash = hashes[anchor];
    meter_.spend(1 + offsets / hashed_a_step);
    if (const std::uint64_t copied = visit(hash, first + anchor, first + start, end); copied != 0) {
      start += copied;
    } else {
      // The anchor stays until a lower gram comes into the window, or it leaves the window itself.
      const std::uint64_t last_start = std::min(anchor, windows - 1);
      std::uint64_t incoming = start + offsets;
      while (incoming < last_start + offsets && hashes[incoming] >= hash) ++incoming;
      start = incoming - offsets + 1;
      if (start <= last_start) {
        anchor = incoming;
        continue;
      }
    }
    if (start >= windows) return first + start;
    anchor = lowest_of(hashes, start, start + offsets);
  }
}

/// Takes the anchor of the window at `start`, unless that copies a recent one. Returns how many windows
/// before `end` then do so in a row.
std::uint64_t AnchorScan::visit(std::uint64_t hash, std::uint64_t anchor, std::uint64_t start,
                                std::uint64_t end) {
  const JoinedText& text = job_.text;
  const std::uint64_t mixed = mix(hash);  // The lowest of many has little left in its high bits.
  Recent& recent = recent_[mixed % recent_anchors];
  if (recent.hash == hash && recent.site.after != 0) {
    if (recent.site.letter >= segment_.letter + anchor) return 0;  // The block before has taken it.
    if (recent.site.before >= anchor - start) {
      const Site earlier = text.moved(recent.site, start - anchor);
      const Site later = text.moved(segment_, start);
      const std::uint64_t length = text.agree_after(earlier, later, end - start + job_.window - 1, meter_);
      if (length >= job_.window) {
        if (marking_) job_.mark(earlier.letter, later.letter, length, meter_);
        return length - job_.window + 1;
      }
    }
  }
  recent = {hash, text.moved(segment_, anchor)};
  anchors_.emplace_back(mixed, segment_.letter + anchor);
  if (anchors_.size() == anchors_at_once) flush();
  return 0;
}

}  // namespace sparsix::detail
