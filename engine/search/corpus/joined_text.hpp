#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/search/meter.hpp"
#include "engine/shard/shard.hpp"

namespace sparsix::detail {

/// A letter of a JoinedText, and the room that it has in its segment. All but `position` count letters.
struct Site {
  PackedView symbols;
  std::uint64_t position = 0;  ///< In `symbols`.
  std::uint64_t letter = 0;    ///< In the joined text.
  std::uint64_t before = 0;
  std::uint64_t after = 0;  ///< Itself included.
};

/// The packed texts of all shards end to end, padding included, so that one number names any letter and the
/// numbers rise in the order of the documents.
class JoinedText {
 public:
  /// The shards must outlive it.
  explicit JoinedText(std::span<const Shard> shards) : shards_(shards), coding_(shards.front().coding) {
    for (const Shard& shard : shards) firsts_.push_back(size() + coding_.letters_in(shard.text.length()));
  }

  [[nodiscard]] std::uint64_t size() const { return firsts_.back(); }
  [[nodiscard]] const Coding& coding() const { return coding_; }
  [[nodiscard]] const Shard& shard(std::size_t number) const { return shards_[number]; }

  /// Requires letter < size().
  [[nodiscard]] std::size_t shard_of(std::uint64_t letter) const {
    return std::upper_bound(firsts_.begin() + 1, firsts_.end() - 1, letter) - firsts_.begin() - 1;
  }
  /// Where a letter is in the packed text of its shard.
  [[nodiscard]] std::uint64_t position_of(std::uint64_t letter, std::size_t shard) const {
    return (letter - firsts_[shard]) * coding_.stride;
  }

  /// Requires that the letter is no padding.
  [[nodiscard]] Site site_of(std::uint64_t letter) const {
    const std::size_t shard = shard_of(letter);
    const std::uint64_t position = position_of(letter, shard);
    const Segment segment = shards_[shard].text.segments().at(position);
    require(segment.holds(position), Section::segments);
    return {shards_[shard].text.symbols(), position, letter, coding_.letters_in(position - segment.start),
            coding_.letters_in(segment.end() - position)};
  }

  /// The site so many letters further on in the same segment. The distance may have wrapped below 0.
  [[nodiscard]] Site moved(const Site& site, std::uint64_t letters) const {
    return {site.symbols, site.position + letters * coding_.stride, site.letter + letters,
            site.before + letters, site.after - letters};
  }

  /// How many letters agree from two sites on, or before them, within their segments and up to `most`.
  std::uint64_t agree_after(const Site& a, const Site& b, std::uint64_t most, Meter& meter) const {
    const std::uint64_t symbols = std::min({most, a.after, b.after}) * coding_.stride;
    return coding_.letters_in(meter.common_prefix(a.symbols, a.position, b.symbols, b.position, symbols));
  }
  std::uint64_t agree_before(const Site& a, const Site& b, std::uint64_t most, Meter& meter) const {
    const std::uint64_t symbols = std::min({most, a.before, b.before}) * coding_.stride;
    return coding_.letters_in(meter.common_suffix(a.symbols, a.position, b.symbols, b.position, symbols));
  }

  /// Calls visit(shard, segment, its first letter) for each segment of a live document that has a letter in
  /// [begin, end), in order. Requires begin < end <= size().
  template <class Visit>
  void for_each_segment(std::uint64_t begin, std::uint64_t end, Meter& meter, Visit visit) const {
    for (std::size_t shard = shard_of(begin); firsts_[shard] < end; ++shard) {
      const TextView& text = shards_[shard].text;
      const std::uint64_t from = position_of(std::max(begin, firsts_[shard]), shard);
      const auto is_before = [&](std::uint64_t number) { return text.segments()[number].end() <= from; };
      for (auto i = first_not(0, text.segments().size(), is_before); i < text.segments().size(); ++i) {
        const Segment segment = text.segments()[i];
        require(segment.start % coding_.block == 0 && segment.document < text.documents().size(),
                Section::segments);
        const Site first{text.symbols(), segment.start, firsts_[shard] + coding_.letters_in(segment.start), 0,
                         coding_.letters_in(segment.length)};
        if (first.letter >= end) break;
        if (!shards_[shard].deleted.holds(segment.document)) visit(shard, segment, first);
        meter.spend(1);
      }
    }
  }

 private:
  std::span<const Shard> shards_;
  Coding coding_;
  std::vector<std::uint64_t> firsts_{0};  ///< The first letter of each shard, and then the size.
};

}  // namespace sparsix::detail
