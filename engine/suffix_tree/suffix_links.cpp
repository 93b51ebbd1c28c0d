#include "engine/suffix_tree/suffix_links.hpp"

#include <sparsix/build.hpp>

#include <boost/sort/pdqsort/pdqsort.hpp>

#include <numeric>

#include "engine/bits/kernel_portable.hpp"

namespace sparsix::detail {
namespace {

constexpr std::uint64_t trials_in_piece = 1 << 14;
constexpr std::uint64_t trials_ahead = 12;
/// Longer strings are checked in text order, which keeps the comparisons linear.
constexpr std::uint64_t long_string = 512;
/// After these a descent looks at its edges, or it could follow a whole run that its string is not in.
constexpr unsigned blind_steps = 8;

/// Round t tries type t for every node that has no link yet. It descends blindly, by branching symbols
/// alone and from where the node's parent got to, to the one suffix that could start with the shortened
/// string, and then compares the two in the text.
class LinkBuilder {
 public:
  LinkBuilder(const PackedText& text, const SortedSamples& sorted, const BuiltTree& built, Crew& crew)
      : text_(text),
        symbols_(text.view()),
        sorted_(sorted),
        built_(built),
        tree_(built.view()),
        crew_(crew) {}

  BuiltLinks build() {
    const std::uint64_t nodes = built_.offsets.size();
    targets_.resize(nodes);
    types_.resize(nodes);
    trials_.resize(nodes);
    trials_.back().locus = targets_.back() = tree_.root();
    active_.resize(nodes - 1);
    std::iota(active_.begin(), active_.end(), 0);
    std::reverse(active_.begin(), active_.end());
    crew_.begin("suffix tree", 0.3, 0.3);
    crew_.for_pieces(nodes - 1, trials_in_piece, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t v = begin; v < end; ++v) {
        const TreeNode node = tree_.node(built_.offsets[v]);
        trials_[v].witness = sorted_.order[node.ranks().begin];
        trials_[v].depth = static_cast<std::uint32_t>(node.depth());
      }
    });
    for (type_ = 1; !active_.empty(); ++type_) {
      crew_.begin("suffix tree", 0.7 - 0.4 / type_, 0.7 - 0.4 / type_);
      shift_ = type_ * text_.coding.stride;
      descend_all();
      check_all();
      drop_finished();
    }
    return {std::move(targets_), std::move(types_)};
  }

 private:
  struct Trial {
    std::uint64_t locus;      ///< The deepest stored node that the descent reached.
    std::uint32_t witness;    ///< A sample that starts with the node's string.
    std::uint32_t depth;      ///< The length of that string.
    std::uint32_t candidate;  ///< The sample that the descent led to.
  };

  [[nodiscard]] std::uint64_t start(const Trial& trial) const {
    return text_.position(trial.witness) + shift_;
  }
  [[nodiscard]] std::uint64_t length(const Trial& trial) const {
    return std::max(trial.depth, shift_) - shift_;
  }

  /// Threads take stretches of the active nodes. The first nodes of a stretch have parents in an earlier
  /// one: those ancestors are done beforehand.
  void descend_all() {
    for (const std::uint32_t v : active_) trials_[v].locus = 0;
    Buffer<std::uint32_t> path;
    for (std::uint64_t i = 0; i < active_.size(); i += trials_in_piece) {
      for (std::uint32_t v = active_[i]; trials_[v].locus == 0; v = built_.parents[v]) path.push_back(v);
      for (; !path.empty(); path.pop_back()) descend(path.back());
    }
    crew_.for_pieces(active_.size(), trials_in_piece, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t i = begin; i < end; ++i) {
        if (i + trials_ahead < end) {
          const Trial& ahead = trials_[active_[i + trials_ahead]];
          symbols_.prefetch(start(ahead) + length(ahead));
        }
        if (trials_[active_[i]].locus == 0) descend(active_[i]);
      }
    });
  }

  void descend(std::uint32_t v) {
    Trial& trial = trials_[v];
    TreeNode node = tree_.node(trials_[built_.parents[v]].locus);
    RankInterval ranks = node.ranks();
    bool in_bucket = false;
    for (unsigned steps = 0; node.depth() < length(trial); ++steps) {
      const Branch branch = node.follow<PortableKernel>(symbols_.at(start(trial) + node.depth()));
      if (branch.ranks.size() == 0) break;
      ranks = branch.ranks;
      in_bucket = branch.child == 0;
      if (in_bucket) break;
      const TreeNode child = tree_.node(branch.child);
      if (child.depth() > length(trial) || (steps >= blind_steps && !may_enter(trial, node, child))) break;
      node = child;
    }
    trial.locus = node.offset();
    if (types_[v] == 0)
      trial.candidate = sorted_.order[in_bucket ? descend_bucket(trial, ranks) : ranks.begin];
  }

  /// Whether the start of the edge agrees with the string.
  [[nodiscard]] bool may_enter(const Trial& trial, const TreeNode& node, const TreeNode& child) const {
    const std::uint64_t edge = text_.position(sorted_.order[child.ranks().begin]) + node.depth();
    const std::uint64_t size = std::min(child.depth() - node.depth(), long_string);
    return common_prefix(symbols_, edge, symbols_, start(trial) + node.depth(), size) == size;
  }

  /// The same descent through the nodes of a bucket, which `lcp` and `branch` describe.
  [[nodiscard]] std::uint64_t descend_bucket(const Trial& trial, RankInterval ranks) const {
    std::uint64_t best = ranks.begin;
    std::uint64_t deepest = length(trial) - 1;
    // Only the depth limit makes so large a bucket, and it agrees on more than any string asked for.
    if (ranks.size() > max_leaf_size) return best;
    for (std::uint64_t rank = ranks.begin + 1; rank < ranks.end; ++rank) {
      if (sorted_.lcp[rank] > deepest) continue;
      deepest = sorted_.lcp[rank];
      if (sorted_.branch[rank] != symbols_.at(start(trial) + deepest)) continue;
      best = rank;
      deepest = length(trial) - 1;
    }
    return best;
  }

  void check_all() {
    crew_.for_pieces(active_.size(), trials_in_piece, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t i = begin; i < end; ++i) {
        if (i + trials_ahead < end) {
          const Trial& ahead = trials_[active_[i + trials_ahead]];
          symbols_.prefetch(start(ahead));
          symbols_.prefetch(text_.position(ahead.candidate));
        }
        if (types_[active_[i]] == 0 && trials_[active_[i]].depth <= long_string) check(active_[i], 0);
      }
    });
    Buffer<std::uint64_t> by_position;
    for (const std::uint32_t v : active_) {
      if (types_[v] == 0 && trials_[v].depth > long_string) {
        by_position.push_back((std::uint64_t{trials_[v].witness} << 32) | v);
      }
    }
    boost::sort::pdqsort_branchless(by_position.begin(), by_position.end());
    // What is represented from one position is so from whole blocks further on, up to the same end.
    std::uint64_t reach = 0;
    for (const std::uint64_t entry : by_position) {
      const auto v = static_cast<std::uint32_t>(entry);
      const std::uint64_t from = start(trials_[v]);
      reach = std::max(reach, from);
      reach = std::max(reach, from + check(v, std::min(reach - from, length(trials_[v]))));
    }
  }

  /// Links the node if its shortened string is represented, given that `known` symbols of it are.
  /// Returns how many are.
  std::uint64_t check(std::uint32_t v, std::uint64_t known) {
    const Trial& trial = trials_[v];
    std::uint64_t matched = length(trial);
    if (shift_ != text_.coding.block) {
      const std::uint64_t most = std::min(matched, text_.sample_length(trial.candidate));
      matched = known + common_prefix(symbols_, start(trial) + known, symbols_,
                                      text_.position(trial.candidate) + known, most - known);
    }
    if (matched == length(trial)) {
      types_[v] = static_cast<std::uint8_t>(type_);
      targets_[v] = trial.locus;
    }
    return matched;
  }

  /// Keeps the nodes without a link, and their ancestors.
  void drop_finished() {
    BitVector needed(types_.size());
    for (std::uint64_t i = active_.size(); i-- > 0;) {
      const std::uint32_t v = active_[i];
      if (types_[v] == 0) needed.set(v);
      if (needed[v]) needed.set(built_.parents[v]);
    }
    const auto* end =
        std::remove_if(active_.begin(), active_.end(), [&](std::uint32_t v) { return !needed[v]; });
    active_.resize(end - active_.begin());
  }

  const PackedText& text_;
  PackedView symbols_;
  const SortedSamples& sorted_;
  const BuiltTree& built_;
  Tree tree_;
  Crew& crew_;
  Buffer<std::uint64_t> targets_;
  Buffer<std::uint8_t> types_;
  Buffer<Trial> trials_;
  Buffer<std::uint32_t> active_;  ///< Parents before their children.
  unsigned type_ = 0;
  std::uint32_t shift_ = 0;
};

}  // namespace

BuiltLinks build_suffix_links(const PackedText& text, const SortedSamples& sorted, const BuiltTree& tree,
                              Crew& crew) {
  return LinkBuilder(text, sorted, tree, crew).build();
}

void BuiltLinks::write(format::SectionSink& sink) const {
  write_table<1>(sink, Section::st_links, targets.size(),
                 [&](std::uint64_t v) { return Row<1>{targets[v]}; });
  write_table<1>(sink, Section::st_link_types, types.size(),
                 [&](std::uint64_t v) { return Row<1>{types[v]}; });
}

}  // namespace sparsix::detail
