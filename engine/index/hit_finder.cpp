// What every kind of search shares: going through the shards, choosing between the index and a scan, putting
// hits in order, and stopping at the limit.
//
// The index gives hits in no order, so even the first few cost as much as all. A scan gives them in order,
// and can stop. So the text is read where that is cheaper than listing, and also where the wanted hits should
// lie near its start. If they turn out not to, the scan gives up, and the index supplies the hits past that
// point.
//
// A search knows nothing of deleted documents. Here a scan passes over them, their hits are dropped from a
// list, and a count is corrected by the counts in the shard's negatives.

#include "engine/index/hit_finder.hpp"

#include "engine/search/long_vectors.hpp"
#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

/// How a scan ended.
struct ScanEnd {
  bool finished;           ///< Whether the text was read to its end, or no more was wanted.
  std::uint64_t position;  ///< If not: the hits before this are done with.
};

/// The position at which a scan should give up, if `share` of the hits are wanted. 0 is not to begin.
std::uint64_t scan_limit(const Plan& plan, double share, const Shard& shard) {
  // Hits are spread unevenly, so a scan is only begun if it could take this many times as long as expected.
  constexpr double margin = 4;
  if (plan.scan_cost <= plan.list_cost) return no_limit;
  if (plan.scan_cost * share * margin > plan.list_cost) return 0;
  return static_cast<std::uint64_t>(static_cast<double>(shard.text.length()) * plan.list_cost /
                                    plan.scan_cost);
}

/// Calls visit(segment, stretch) through the text, up to about `limit`, for as long as it returns true.
template <class Visit>
ScanEnd scan_text(const Shard& shard, std::uint64_t limit, Visit visit) {
  // Stretches double from the first size to the last, so that a scan for few hits ends soon.
  constexpr std::uint64_t first_size = 1 << 10;
  constexpr std::uint64_t last_size = 1 << 16;
  constexpr std::uint64_t bytes_read_ahead = 1 << 20;
  if (limit == 0) return {false, 0};
  const SegmentTable& segments = shard.text.segments();
  const PackedView text = shard.text.symbols();
  std::uint64_t position = 0;
  std::uint64_t announced = 0;
  for (std::uint64_t number = 0, size = first_size; number < segments.size(); ++number) {
    const Segment segment = segments[number];
    require(segment.start >= position && segment.document < shard.text.documents().size(), Section::segments);
    if (shard.deleted.holds(segment.document)) continue;
    for (position = segment.start; position < segment.end(); size = std::min(2 * size, last_size)) {
      if (position >= limit) return {false, position};
      for (const std::uint64_t byte = position * text.symbol_bits() / 8;
           shard.on_disk && size == last_size && announced < byte + bytes_read_ahead;
           announced += last_size) {
        announce(text.data(), announced = std::max(announced, byte), last_size);
      }
      const Stretch stretch{position, std::min(position + size, segment.end()), segment.end()};
      if (!visit(segment, stretch)) return {true, position};
      position = stretch.end;
    }
  }
  return {true, position};
}

}  // namespace

ShardSearch& HitFinder::choose_search() {
  if (options_.edits != 0) return edits_;
  if (has_letter_sets(options_)) return sets_;
  if (options_.mismatches != 0 || options_.iupac || has_pam(options_)) return near_;
  return exact_;
}

void HitFinder::begin(Index::Patterns patterns, const SearchOptions& options, Goal goal) {
  options_ = as_they_apply(options, (*shards_)[0].settings.alphabet);
  if (ShardSearch* next = &choose_search(); next != search_) std::exchange(search_, next)->trim();
  batch_ = {patterns.first(std::min(search_->batch_size(options_), patterns.size())), &options_,
            shards_->coding(), goal, shards_->size_with_negatives()};
  pattern_ = 0;
  search_->begin(batch_);
}

/// A hit and its distance do not depend on the allowance. So the best hits are all those of the least
/// allowance that has any, and trying each from 0 up is cheap, since each costs several times the one before.
void HitFinder::begin_best(Index::Patterns pattern, const SearchOptions& options, Goal goal) {
  SearchOptions least = options;
  unsigned& distance = options.edits != 0 ? least.edits : least.mismatches;
  least.limit = 1;
  for (distance = 0; distance < Allowance::of(options).distance; ++distance) {
    begin(pattern, least, Goal::locate);
    if (!list(Order::any, [](std::size_t, std::span<const HitKey>) { return false; })) break;
  }
  least.limit = options.limit;
  begin(pattern, least, goal);
}

std::optional<std::uint64_t> HitFinder::less_negatives(const Target& target, std::uint64_t count) {
  const std::vector<Shard>& negatives = target.shard.negatives;
  const std::size_t first = shards_->first_negative(target.shard_number);
  for (std::size_t i = 0; i < negatives.size() && count != 0; ++i) {
    const std::optional<std::uint64_t> deleted = search_->count({target.pattern, first + i, negatives[i]});
    if (!deleted) return std::nullopt;
    require(*deleted <= count, Section::text);
    count -= *deleted;
  }
  return count;
}

std::uint64_t HitFinder::known_rows() {
  std::uint64_t total = 0;
  for (std::size_t shard = 0; shard < shards_->size() && total < limit(); ++shard) {
    const std::optional<std::uint64_t> count = live_count(target(shard));
    if (!count) return 0;
    total += *count;
  }
  return std::min(total, limit());
}

std::uint64_t HitFinder::count() {
  std::uint64_t total = 0;
  for (std::size_t shard = 0; shard < shards_->size(); ++shard) {
    const Target here = target(shard);
    if (const std::optional<std::uint64_t> count = live_count(here)) {
      total += *count;
      continue;
    }
    const auto scan = [&](const Segment&, Stretch stretch) {
      total += search_->scan(here, stretch, nullptr);
      return true;
    };
    const auto add = [&](std::span<HitKey> keys) {
      total += keys.size();
      return true;
    };
    search_shard(here, {Order::any, no_limit, no_limit, scan, add});
  }
  return total;
}

void HitFinder::count_by_distance(std::span<std::uint64_t> counts) {
  const unsigned most = Allowance::of(options_).distance;
  if (most == 0 || options_.best) {
    counts[most] += count();
    return;
  }
  list(Order::any, [&](std::size_t, std::span<const HitKey> keys) {
    for (const HitKey key : keys) ++counts[key.distance()];
    return true;
  });
}

bool HitFinder::list(Order order, KeyReceiver receive) {
  std::uint64_t wanted = limit();
  bool more = true;
  for (std::size_t shard = 0; shard < shards_->size() && wanted != 0 && more; ++shard) {
    const Target here = target(shard);
    const auto deliver = [&](std::span<HitKey> keys) {
      keys = keys.first(std::min<std::uint64_t>(keys.size(), wanted));
      wanted -= keys.size();
      more = receive(shard, keys);
      return more && wanted != 0;
    };
    const auto scan = [&](const Segment&, Stretch stretch) {
      scanned_.clear();
      meter_.spend(search_->scan(here, stretch, &scanned_) / items_a_step);
      return scanned_.empty() || deliver(scanned_);
    };
    search_shard(here, {order, wanted, 0, scan, deliver});
  }
  return more;
}

void HitFinder::list_documents(std::vector<DocumentCount>& list) {
  for (std::size_t shard = 0; shard < shards_->size() && list.size() < limit(); ++shard) {
    const Target here = target(shard);
    // Hits come in order, so a document is complete once a later one has any.
    const auto add = [&](const Segment& segment, std::uint64_t hits) {
      const std::uint64_t document = shards_->number_of(shard, segment.document);
      if (list.empty() || list.back().document != document) {
        if (list.size() == limit()) return false;
        meter_.watch().hold(1);
        append_metered(list, {document, 0}, meter_);
      }
      list.back().count += hits;
      return true;
    };
    const auto scan = [&](const Segment& segment, Stretch stretch) {
      const std::uint64_t hits = search_->scan(here, stretch, nullptr);
      return hits == 0 || add(segment, hits);
    };
    const auto add_keys = [&](std::span<HitKey> keys) {
      bool more = true;
      for_each_segment(here.shard, keys, [&](const Segment& segment, const HitKey* key, const HitKey* end) {
        const HitKey* after =
            std::find_if(key, end, [&](HitKey next) { return !segment.holds(next.position()); });
        more = more && add(segment, after - key);
        return after;
      });
      return more;
    };
    search_shard(here, {Order::sorted, no_limit, limit() - list.size(), scan, add_keys});
  }
}

void HitFinder::search_shard(const Target& target, const Request& request) {
  const std::optional<std::uint64_t> count = search_->count(target);
  if (count == 0U) return;
  if (count > ShardSearch::few_hits && !target.shard.negatives.empty() && live_count(target) == 0U) return;
  std::uint64_t position = 0;
  Order listed_in = count == 1U ? Order::sorted : Order::any;
  if (!count || *count > ShardSearch::few_hits) {
    const Plan plan = search_->plan(target, request.order);
    const double documents = std::min<double>(plan.hits, target.shard.text.documents().size());
    const double share = request.order == Order::any   ? 1
                         : request.most_documents != 0 ? request.most_documents / documents
                                                       : request.most_hits / plan.hits;
    const ScanEnd end = scan_text(target.shard, scan_limit(plan, share, target.shard), request.scan);
    if (end.finished) return;
    position = end.position;
    listed_in = plan.list_order;
  }
  SPARSIX_ASSERT(position < target.shard.text.length());
  if (request.order == Order::any || listed_in == Order::sorted)
    return list_from(target, position, request.sink);

  const bool lengths = batch_.goal == Goal::align && (options_.edits != 0 || options_.ignore_case);
  sorter_.reset(
      {target.shard.text.length(), options_.both_strands, Allowance::of(options_).distance != 0, lengths},
      request.most_hits);
  // After a scan that gave some, fewer are wanted than the sorter holds; then the receiver keeps count alone.
  const bool are_rows = request.most_documents == 0 && (position == 0 || request.most_hits == no_limit);
  list_from(target, position, [&](std::span<HitKey> keys) {
    sorter_.add(keys);
    if (are_rows) meter_.watch().check_room(sorter_.size());
    return true;
  });
  sorter_.drain(request.sink);
}

/// Lists the live hits from `position` on.
void HitFinder::list_from(const Target& target, std::uint64_t position, KeySink sink) {
  const DeletedDocuments& deleted = target.shard.deleted;
  const auto wanted_ones = [&](std::span<HitKey> keys) {
    const auto end = std::remove_if(keys.begin(), keys.end(), [&](HitKey key) {
      return key.position() < position || deleted.covers(key.position());
    });
    return end == keys.begin() || sink({keys.begin(), end});
  };
  search_->list(target, position == 0 && deleted.empty() ? sink : wanted_ones);
}

}  // namespace sparsix::detail
