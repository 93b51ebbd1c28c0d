// A row of the table holds only the cells that are within the allowance, as a list in the order of their
// ends. Each cell carries its start and its few edits along, so nothing has to be traced back. Of equal
// paths into a cell, the one that comes by a gap is offered last and loses, which leaves gaps as far left as
// they can be.
//
// A character whose cases have several bytes takes each case's steps from the same row, and the rows that
// come out are merged. Its distance is thus that of its nearest case.

#include "engine/search/edits/paths.hpp"

#include "engine/bits/invariant.hpp"

namespace sparsix::detail {
namespace {

Path with_edit(Path path, char kind) {
  path.edits[path.distance++] = {kind, std::exchange(path.matches, 0)};
  path.end += kind == 'I' ? 0 : 1;
  return path;
}

Path with_match(Path path) {
  ++path.matches;
  ++path.end;
  return path;
}

/// Adds a path that ends no earlier than the last, unless that ends there too and is at least as good.
void offer(std::vector<Path>& paths, const Path& path) {
  if (paths.empty() || paths.back().end < path.end) return paths.push_back(path);
  Path& rival = paths.back();
  SPARSIX_ASSERT(rival.end == path.end);
  if (std::pair(path.distance, rival.start) < std::pair(rival.distance, path.start)) rival = path;
}

}  // namespace

std::string Path::cigar() const {
  std::string text;
  const auto add = [&text](std::uint64_t count, char kind) {
    if (count != 0) text.append(std::to_string(count)).push_back(kind);
  };
  for (unsigned first = 0, i = 0; first < distance; first = i) {
    for (++i; i < distance && edits[i].matches == 0 && edits[i].kind == edits[first].kind;) ++i;
    add(edits[first].matches, '=');
    add(i - first, edits[first].kind);
  }
  add(matches, '=');
  return text;
}

template <class Matches>
void PathFinder::take_step(Paths& paths, bool free, Matches matches) {
  next_.clear();
  for (const Path& path : paths) {
    const bool may_edit = free && path.distance < allowance_.distance;
    if (may_edit && allowance_.gaps) offer(next_, with_edit(path, 'I'));
    if (path.end == passage_->end()) continue;
    if (matches(path.end)) {
      offer(next_, with_match(path));
    } else if (may_edit) {
      offer(next_, with_edit(path, 'X'));
    }
  }
  meter_.spend(1 + paths.size());
  paths.swap(next_);
}

/// Lets each path go on over extra letters of the text.
void PathFinder::add_gaps(Paths& paths) {
  if (!allowance_.gaps) return;
  next_.clear();
  const auto may_go_on = [&] { return !next_.empty() && next_.back().distance < allowance_.distance; };
  const auto go_on_to = [&](Place end) {
    while (may_go_on() && next_.back().end < end) next_.push_back(with_edit(next_.back(), 'D'));
  };
  for (const Path& path : paths) {
    go_on_to(path.end - 1);
    const bool has_rival = may_go_on();
    next_.push_back(path);
    if (has_rival) offer(next_, with_edit(next_.end()[-2], 'D'));
  }
  go_on_to(passage_->end());
  paths.swap(next_);
}

void PathFinder::take_set(const LetterSet& set) {
  before_set_ = paths_;
  if (set.bytes.none()) paths_.clear();
  take_step(paths_, true, [&](Place place) { return set.bytes[*passage_->at(place)]; });
  for (const std::string& member : set.longer) {
    with_member_ = before_set_;
    for (const char byte : member) {
      take_step(with_member_, true,
                [&](Place place) { return *passage_->at(place) == static_cast<std::uint8_t>(byte); });
      add_gaps(with_member_);
    }
    next_.clear();
    auto other = paths_.begin();
    for (const Path& path : with_member_) {
      for (; other != paths_.end() && other->end <= path.end; ++other) offer(next_, *other);
      offer(next_, path);
    }
    next_.insert(next_.end(), other, paths_.end());
    paths_.swap(next_);
  }
}

std::span<const Path> PathFinder::find(const EditPattern& pattern, const Passage& passage, Place first_start,
                                       Place last_start, Allowance allowance) {
  passage_ = &passage;
  allowance_ = allowance;
  paths_.clear();
  for (Place start = std::max(first_start, passage.begin()); start <= std::min(last_start, passage.end());
       ++start)
    paths_.push_back({start, start});
  const SetString& sets = pattern.sets.letters();
  const std::uint64_t letters = sets.empty() ? pattern.steps : sets.size();
  for (std::uint64_t i = 0; !paths_.empty(); ++i) {
    if (pattern.free.allows_gap_after(i)) add_gaps(paths_);
    if (i == letters) break;
    if (!sets.empty()) {
      take_set(sets[i]);
      continue;
    }
    take_step(paths_, pattern.free.holds(i), [&](Place place) {
      bool equal = true;
      for (unsigned plane = 0; plane < passage.planes(); ++plane)
        equal = equal && pattern.tests[i * passage.planes() + plane].passes(*passage.at(place, plane));
      return equal;
    });
  }
  return paths_;
}

}  // namespace sparsix::detail
