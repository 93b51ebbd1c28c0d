// Counts every letter after a context at once, with no look at the text.
//
// A level is sorted by its suffixes, so the entries that start with one letter are a run. A step left keeps
// the order of the entries, and so takes runs to runs, at one rank query for each:
//
//     run        a a a | b b | c c c
//     ρ          x y x | y y | y x y
//     after x    a a   |     | c          xa occurs twice on this level, xb never, and xc once
//
// A *sweep* steps all the runs of a level through the context, from its last symbol to its first. Level r is
// level 0 again, so that can go on for any length. Each letter of the text starts an entry of one level, so
// sweeping them all counts each occurrence once.
//
// The runs are not in the file. They come from the same steps: the entries of a level that start with `a` are
// those of the level before that `a` precedes, and a token takes that for each of its bytes.

#include "engine/search/corpus/letter_runs.hpp"

#include <memory>

#include "engine/bits/invariant.hpp"
#include "engine/bits/kernel.hpp"
#include "engine/block_trie/symbol_code.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix::detail {
namespace {

/// In a shard, and in an index. A run takes 8 bytes. The first has room for a vocabulary of half a million at
/// the default block length; with more, sweeping would seldom pay.
constexpr std::uint64_t most_runs_of_shard = 1 << 21;
constexpr std::uint64_t most_runs_of_index = 1 << 23;

/// A rank among neighbours takes a few instructions and no cache miss.
constexpr std::uint64_t ranks_a_step = 4;

/// Sets `to`, which may be `from`, to those of its entries whose next digit is `digit`.
template <class Kernel>
void step_runs(const Levels levels, const Runs& from, unsigned digit, Runs& to, Meter& meter) {
  const LevelInterval before = from.entries;
  const std::size_t size = from.runs.size();
  to.entries = levels.step<Kernel>(before, digit);
  require(to.entries.size() <= before.size(), Section::rho_c);
  meter.spend(1);
  if (to.entries.size() == 0) return to.runs.clear();
  if (to.entries.size() == before.size() && &to == &from) return;
  to.runs.resize(size);
  const std::uint64_t first = levels.rank<Kernel>(digit, before.begin);
  const Runs::Run* runs = from.runs.data();
  Runs::Run* kept = to.runs.data();
  std::uint32_t last_end = 0;
  meter.in_pieces(size, ranks_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) {
      const Runs::Run run = runs[i];
      const auto new_end =
          static_cast<std::uint32_t>(levels.rank<Kernel>(digit, before.begin + run.end) - first);
      *kept = {run.letter, new_end};
      kept += new_end != std::exchange(last_end, new_end) ? 1 : 0;
    }
  });
  to.runs.resize(kept - to.runs.data());
}

void step(const Shard& shard, KernelId kernel, const Runs& from, unsigned digit, Runs& to, Meter& meter) {
  with_kernel(kernel, [&]<class Kernel>(Kernel) { step_runs<Kernel>(shard.levels, from, digit, to, meter); });
}

/// Takes runs one level on, through every symbol that precedes them.
class RunSplitter {
 public:
  RunSplitter(const Shard& shard, unsigned level, KernelId kernel, Meter& meter)
      : shard_(shard), level_(level), kernel_(kernel), meter_(meter), parts_(shard.coding.alphabet_size()) {}

  /// Puts that symbol before the letter of each run. Returns false if that makes more than `most_runs`.
  bool split(Runs& runs, std::uint64_t most_runs) {
    room_ = most_runs;
    if (!runs.runs.empty() && !descend(runs, 0, 0)) return false;
    runs = {};
    for (unsigned symbol = 0; symbol < parts_.size(); ++symbol) {
      const Runs& part = parts_[symbol];
      if (part.runs.empty()) continue;
      if (runs.runs.empty()) runs.entries = {part.entries.begin, part.entries.begin, part.entries.node};
      require(part.entries.begin == runs.entries.end, Section::rho_codes);
      const unsigned byte = shard_.coding.dna ? "ACGT"[symbol] : symbol;
      const auto before = static_cast<std::uint32_t>(runs.entries.size());
      for (const auto [letter, end] : part.runs) runs.runs.emplace_back(letter << 8 | byte, before + end);
      runs.entries.end = part.entries.end;
      meter_.spend(part.runs.size() / items_a_step);
    }
    return true;
  }

 private:
  /// Walks down the tree of the level's code. `digits` are the first `bits` of a code, and led to `runs`.
  bool descend(const Runs& runs, std::uint32_t digits, unsigned bits) {
    require(bits < 2 * SymbolCode::max_digits, Section::rho_codes);
    for (std::uint32_t digit = 0; digit < 4; ++digit) {
      Runs part;
      step(shard_, kernel_, runs, digit, part, meter_);
      if (part.runs.empty() || part.entries.node == no_code_node) continue;
      require(part.entries.node > runs.entries.node, Section::rho_codes);
      if (part.entries.node != shard_.levels.root(level_ + 1)) {
        if (!descend(part, digits | digit << bits, bits + 2)) return false;
        continue;
      }
      if (part.runs.size() > room_) return false;
      room_ -= part.runs.size();
      part.runs.shrink_to_fit();
      parts_[symbol_of(digits | (4 | digit) << bits)] = std::move(part);
    }
    return true;
  }

  [[nodiscard]] unsigned symbol_of(std::uint32_t code) const {
    unsigned symbol = 0;
    while (symbol < parts_.size() && shard_.levels.code(level_, symbol) != code) ++symbol;
    require(symbol < parts_.size(), Section::rho_codes);
    return symbol;
  }

  const Shard& shard_;
  unsigned level_;
  KernelId kernel_;
  Meter& meter_;
  std::vector<Runs> parts_;  ///< For each symbol.
  std::uint64_t room_ = 0;
};

}  // namespace

LetterRuns::LetterRuns(const Shard& shard, std::uint64_t most_runs, KernelId kernel, Meter& meter) {
  const Coding& coding = shard.coding;
  std::vector<Runs> levels(coding.letters_in(coding.block));
  std::uint64_t size = 0;
  for (unsigned level = 0; level < coding.block; ++level) {
    Runs& runs = levels[coding.letters_in(level)];
    if (level % coding.stride == 0) {
      runs.entries = shard.levels.whole(level);
      if (runs.entries.size() > UINT32_MAX) return;
      if (runs.entries.size() != 0)
        runs.runs.emplace_back(0U, static_cast<std::uint32_t>(runs.entries.size()));
    }
    if (!RunSplitter(shard, level, kernel, meter).split(runs, most_runs - size)) return;
    if ((level + 1) % coding.stride == 0) size += runs.runs.size();
  }
  levels_ = std::move(levels);
  size_ = size;
}

void LetterRuns::sweep(const Shard& shard, PackedView patterns, Probe context, std::uint64_t sign,
                       KernelId kernel, Runs& room, LetterTally& tally, Meter& meter) const {
  SPARSIX_ASSERT(complete());
  const Coding& coding = shard.coding;
  for (std::size_t number = 0; number < levels_.size(); ++number) {
    const Runs& whole = levels_[number];
    room.entries = whole.entries;
    room.runs.clear();
    room.runs.append(whole.runs);
    auto level = static_cast<unsigned>((number + 1) * coding.stride);
    for (std::uint64_t left = context.length; left != 0 && !room.runs.empty(); --left, ++level) {
      if (level == coding.block) {
        room.entries = shard.levels.from_ranks(room.entries.begin, room.entries.end);
        level = 0;
      }
      std::uint32_t digits = shard.levels.code(level, patterns.at(context.start + left - 1));
      if (digits == 0) room.runs.clear();
      for (; digits > empty_code && !room.runs.empty(); digits >>= 2)
        step(shard, kernel, room, digits & 3, room, meter);
    }
    std::uint32_t begin = 0;
    for (const auto [letter, end] : room.runs) tally.add(letter, sign * (end - std::exchange(begin, end)));
    meter.spend(whole.runs.size() / items_a_step);
  }
}

LetterRunsCache::~LetterRunsCache() {
  for (const auto& slot : slots_) delete slot.load();
}

void LetterRunsCache::make(std::size_t number, const Shard& shard, KernelId kernel, Meter& meter) const {
  const std::uint64_t room = most_runs_of_index - std::min(most_runs_of_index, runs_.load());
  auto made = std::make_unique<const LetterRuns>(shard, std::min(room, most_runs_of_shard), kernel, meter);
  const LetterRuns* none = nullptr;
  // Another thread may have been quicker.
  if (slots_[number].compare_exchange_strong(none, made.get())) runs_ += made.release()->size();
}

}  // namespace sparsix::detail
