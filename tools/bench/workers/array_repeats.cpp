// The peer for `repeats`: one pass over a suffix array, in which equal windows are neighbours. Comparing them
// directly, with the text prefetched, needs no array of common prefixes.
#include "array_repeats.hpp"

#include <algorithm>
#include <iostream>
#include <vector>

namespace bench {
namespace {

/// Whether each position starts a window that counts.
std::vector<bool> repeated_windows(SuffixArray array, std::span<const std::uint64_t> starts,
                                   const RepeatQuestion& question) {
  constexpr std::size_t ranks_ahead = 32;
  const auto& [text, suffixes] = array;
  const auto window_at = [&](std::size_t position) { return array.text.substr(position, question.length); };
  const auto is_whole = [&](std::size_t position) {
    const auto next = std::upper_bound(starts.begin(), starts.end(), position);
    return position + question.length < (next == starts.end() ? array.text.size() : *next) &&
           !(question.dna && window_at(position).find('N') != std::string_view::npos);
  };
  std::vector<bool> repeated(text.size());
  std::vector<std::size_t> equal;
  for (std::size_t begin = 0, end = 1; begin < suffixes.size(); ++end) {
    if (end + ranks_ahead < suffixes.size()) __builtin_prefetch(&text[suffixes[end + ranks_ahead]]);
    if (end < suffixes.size() && window_at(suffixes[end]) == window_at(suffixes[begin])) continue;
    if (end - begin > 1) {
      equal.clear();
      std::copy_if(suffixes.begin() + begin, suffixes.begin() + end, std::back_inserter(equal), is_whole);
      for (const std::size_t position : equal) repeated[position] = equal.size() > 1;
      if (question.keep_first && !equal.empty()) repeated[std::ranges::min(equal)] = false;
    }
    begin = end;
  }
  return repeated;
}

}  // namespace

void print_repeats(SuffixArray array, std::span<const std::uint64_t> starts, const RepeatQuestion& question) {
  const std::vector<bool> repeated = repeated_windows(array, starts, question);
  for (std::size_t at = 0; at < repeated.size(); ++at) {
    if (!repeated[at]) continue;
    const std::size_t start = at;
    std::size_t end = at + question.length;
    // A separator follows every window, so `end` is in the text.
    for (; at <= end; ++at) end = repeated[at] ? at + question.length : end;
    at = end;
    const auto document = std::upper_bound(starts.begin(), starts.end(), start) - 1;
    std::cout << document - starts.begin() << '\t' << start - *document << '\t' << end - *document << '\n';
  }
}

}  // namespace bench
