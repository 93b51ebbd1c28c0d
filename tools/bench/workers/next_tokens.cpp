#include "next_tokens.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>
#include <utility>

namespace bench {
namespace {

/// Sorts keys of so many bits, by LSD radix unless they are few.
void sort_row_keys(std::vector<std::uint64_t>& keys, unsigned bits, std::vector<std::uint64_t>& spare) {
  constexpr std::size_t few_keys = 128;
  constexpr unsigned widest_digit = 11;
  if (keys.size() < few_keys) return std::sort(keys.begin(), keys.end());
  const unsigned digit_bits = keys.size() >> widest_digit != 0 ? widest_digit : 8;
  const std::uint64_t mask = (1U << digit_bits) - 1;
  std::array<std::uint32_t, 1 << widest_digit> next;
  spare.resize(keys.size());
  for (unsigned shift = 0; shift < bits; shift += digit_bits, keys.swap(spare)) {
    std::fill_n(next.begin(), mask + 1, 0);
    for (const std::uint64_t key : keys) ++next[(key >> shift) & mask];
    std::exclusive_scan(next.begin(), next.begin() + mask + 1, next.begin(), 0U);
    for (const std::uint64_t key : keys) spare[next[(key >> shift) & mask]++] = key;
  }
}

}  // namespace

/// Counts that rank, and returns its token plus one, so that the end of a document is 0.
std::uint16_t NextTokens::read(std::uint32_t rank) {
  const auto* bytes = reinterpret_cast<const unsigned char*>(after(rank));
  const auto token = static_cast<std::uint16_t>((bytes[0] << 8 | bytes[1]) + 1);
  if (counts_[token]++ == 0) keys_.push_back(token);
  return token;
}

void NextTokens::settle(const Gap& gap) {
  if (gap.first_token == gap.last_token) {
    counts_[gap.first_token] += gap.last - gap.first - 1;
  } else if (gap.last - gap.first > 1) {
    next_gaps_.push_back(gap);
  }
}

// All the gaps are halved in lockstep, so that their cache misses overlap.
void NextTokens::count_in_lockstep(Ranks ranks) {
  constexpr std::size_t ahead = 16;
  if (ranks.begin == ranks.end) return;
  const std::uint16_t first_token = read(ranks.begin);
  if (ranks.end - ranks.begin == 1) return;
  settle({ranks.begin, ranks.end - 1, first_token, read(ranks.end - 1)});
  const auto middle = [&](std::size_t i) { return std::midpoint(gaps_[i].first, gaps_[i].last); };
  while (!next_gaps_.empty()) {
    gaps_.swap(next_gaps_);
    next_gaps_.clear();
    for (std::size_t i = 0; i < std::min(ahead, gaps_.size()); ++i) __builtin_prefetch(after(middle(i)));
    for (std::size_t i = 0; i < gaps_.size(); ++i) {
      if (i + 2 * ahead < gaps_.size()) __builtin_prefetch(&array_.suffixes[middle(i + 2 * ahead)]);
      if (i + ahead < gaps_.size()) __builtin_prefetch(after(middle(i + ahead)));
      const Gap gap = gaps_[i];
      const std::uint16_t token = read(middle(i));
      settle({gap.first, middle(i), gap.first_token, token});
      settle({middle(i), gap.last, token, gap.last_token});
    }
  }
}

// Most runs are short, so the step doubles first.
void NextTokens::count_in_turn(Ranks ranks) {
  for (std::uint32_t first = ranks.begin, last = first; first < ranks.end; last = first = last + 1) {
    const auto in_run = [&](std::uint32_t rank) {
      return rank < ranks.end && std::memcmp(after(rank), after(first), sizeof(std::uint16_t)) == 0;
    };
    std::uint32_t step = 1;
    for (; in_run(last + step); step *= 2) last += step;
    while ((step /= 2) != 0) last += in_run(last + step) ? step : 0;
    counts_[read(first)] += last - first;
  }
}

void NextTokens::append_rows(std::vector<sparsix::NextLetter>& rows) {
  constexpr unsigned token_bits = 16;
  std::uint64_t most = 0;
  for (const std::uint64_t token : keys_) most = std::max<std::uint64_t>(most, counts_[token]);
  for (std::uint64_t& key : keys_) key |= (most - std::exchange(counts_[key], 0)) << token_bits;
  sort_row_keys(keys_, token_bits + std::bit_width(most), spare_keys_);
  for (const std::uint64_t key : keys_)
    rows.push_back({static_cast<std::uint16_t>(key) - 1, most - (key >> token_bits)});
  keys_.clear();
}

void NextTokens::answer(Patterns contexts, std::span<Answer> answers) {
  length_ = contexts.front().size();
  std::string swapped;
  for (const std::string_view context : contexts) {
    for (std::size_t i = 0; i < length_; ++i) swapped += context[i ^ 1];
  }
  std::vector<Ranks> ranks(contexts.size());
  search_.find(split_patterns(swapped, length_), ranks);
  std::vector<sparsix::NextLetter> rows;
  std::vector<std::size_t> offsets{0};
  for (const Ranks found : ranks) {
    lockstep_ ? count_in_lockstep(found) : count_in_turn(found);
    append_rows(rows);
    offsets.push_back(rows.size());
  }
  for (std::size_t i = 0; i < contexts.size(); ++i)
    answers[i] = sum_up_letters(std::span(rows).subspan(offsets[i], offsets[i + 1] - offsets[i]));
}

}  // namespace bench
