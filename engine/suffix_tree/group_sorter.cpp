#include "engine/suffix_tree/group_sorter.hpp"

#include <boost/sort/pdqsort/pdqsort.hpp>

#include "engine/bits/overlap.hpp"

namespace sparsix::detail {
namespace {

constexpr std::ptrdiff_t keys_in_cache = 512;

}  // namespace

void GroupSorter::sort(const Group& group) {
  items_.resize(group.size());
  first_rank_ = group.begin;
  for (std::uint64_t i = 0; i < group.size(); ++i) {
    items_[i] = {0, sorted_.order[group.begin + i], sorted_.lcp[group.begin + i]};
  }
  refine(items_.begin(), items_.end(), group.depth);
  for (std::uint64_t i = 0; i < group.size(); ++i) sorted_.order[group.begin + i] = items_[i].sample;
}

/// Sorts items that agree on `depth` symbols.
void GroupSorter::refine(Item* begin, Item* end, std::uint32_t depth) {
  if (end - begin < 2) return;
  if (depth >= horizon_) {
    for (const Item* item = begin + 1; item < end; ++item) set_boundary(item, horizon_, 0);
    return;
  }
  if (end - begin == 2) return sort_pair(begin, depth);
  if (!load_keys(begin, end, depth)) {
    // Copies tend to go on agreeing, so skip all that they share.
    std::uint32_t shared = horizon_;
    for (const Item* item = begin + 1; item < end; ++item)
      shared = shared_depth(*begin, *item, depth, shared);
    return shared > depth + text_.window_symbols() ? refine(begin, end, shared)
                                                   : refine_run(begin, end, depth);
  }
  boost::sort::pdqsort_branchless(begin, end, [](const Item& a, const Item& b) { return a.key < b.key; });

  std::uint64_t previous_key = 0;
  const Item* fetched = begin;
  for (Item* run = begin; run < end;) {
    const std::uint64_t key = run->key;
    Item* run_end = run + 1;
    while (run_end < end && run_end->key == key) ++run_end;
    if (run_end - run > 1) {
      // What a small group has just read is still in the cache.
      if (fetched < run_end && end - begin > keys_in_cache) fetched = fetch_next_keys(run, end, depth);
      refine_run(run, run_end, depth);
    }
    if (run != begin) {
      const unsigned equal =
          std::min(text_.symbols_in(std::countl_zero(key ^ previous_key)), run[-1].length - depth);
      set_boundary(run, depth + equal, (key << (equal * text_.symbol_bits())) >> (64 - text_.symbol_bits()));
    }
    previous_key = key;
    run = run_end;
  }
}

/// Sorts items whose keys at `depth` are equal. Those that end inside the key are prefixes of the rest.
void GroupSorter::refine_run(Item* begin, Item* end, std::uint32_t depth) {
  const std::uint32_t next_depth = depth + text_.window_symbols();
  Item* longer = std::partition(begin, end, [&](const Item& item) { return item.length <= next_depth; });
  refine(longer, end, next_depth);
  if (longer == begin) return;
  boost::sort::pdqsort(begin, longer, [](const Item& a, const Item& b) {
    return std::pair(a.length, a.sample) < std::pair(b.length, b.sample);
  });
  for (const Item* item = begin + 1; item <= longer && item < end; ++item)
    set_boundary(item, item[-1].length);
}

void GroupSorter::sort_pair(Item* pair, std::uint32_t depth) {
  const std::uint32_t shared = shared_depth(pair[0], pair[1], depth, horizon_);
  const auto rest = [&](const Item& item) {
    const std::uint64_t symbol = item.length == shared ? 0 : text_.at(position(item) + shared) + 1;
    return (symbol << 32) | item.sample;
  };
  if (rest(pair[1]) < rest(pair[0])) std::swap(pair[0], pair[1]);
  set_boundary(pair + 1, shared);
}

/// Prefetches the window after `depth` for some items, and returns the first that is left.
const GroupSorter::Item* GroupSorter::fetch_next_keys(const Item* begin, const Item* end,
                                                      std::uint32_t depth) const {
  end = begin + std::min<std::ptrdiff_t>(end - begin, 128);
  for (; begin < end; ++begin) text_.prefetch(position(*begin) + depth + 3 * text_.window_symbols() / 2);
  return end;
}

/// Returns whether the keys differ.
bool GroupSorter::load_keys(Item* begin, Item* end, std::uint32_t depth) const {
  std::uint64_t difference = 0;
  const auto fetch = [&](std::uint64_t i) { text_.prefetch(position(begin[i]) + depth); };
  prefetch_then_visit(0, end - begin, fetch, [&](std::uint64_t i) {
    begin[i].key = sort_key(text_, position(begin[i]), begin[i].length, depth);
    difference |= begin[i].key ^ begin->key;
  });
  return difference != 0;
}

std::uint32_t GroupSorter::shared_depth(const Item& a, const Item& b, std::uint32_t depth,
                                        std::uint32_t limit) const {
  const std::uint32_t most = std::min({a.length, b.length, limit}) - depth;
  return depth + common_prefix(text_, position(a) + depth, text_, position(b) + depth, most);
}

void GroupSorter::set_boundary(const Item* item, std::uint32_t shared, unsigned symbol) {
  const std::uint64_t rank = first_rank_ + (item - items_.begin());
  sorted_.lcp[rank] = std::min(shared, horizon_);
  sorted_.branch[rank] = symbol;
}

void GroupSorter::set_boundary(const Item* item, std::uint32_t shared) {
  set_boundary(item, shared,
               item->length == shared ? SortedSamples::ended : text_.at(position(*item) + shared));
}

}  // namespace sparsix::detail
