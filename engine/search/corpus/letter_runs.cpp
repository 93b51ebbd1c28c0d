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
// level 0 again, so that can go on for any length. Each level gives the occurrences of one offset.
//
// The runs are not in the file. They come from the same steps: the entries of a level that start with `a` are
// those of the level before that `a` precedes, and a token takes that for each of its bytes.

#include "engine/search/corpus/letter_runs.hpp"

#include <limits>
#include <memory>

#include "engine/bits/invariant.hpp"
#include "engine/block_trie/symbol_code.hpp"
#include "engine/search/long_vectors.hpp"
#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

/// In a shard, and in an index. A run takes 8 bytes. The first has room for a vocabulary of half a million at
/// the default block length; with more, sweeping would seldom pay.
constexpr std::uint64_t most_runs_of_shard = 1 << 21;
constexpr std::uint64_t most_runs_of_index = 1 << 23;

/// In a level. The end of a run has 32 bits, also when counted from the start of a RunWindow.
constexpr std::uint64_t most_entries = UINT32_MAX - 2 * line_digits;

/// A rank among neighbours takes a few instructions and no cache miss.
constexpr std::uint64_t ranks_a_step = 4;

/// Runs of more entries than this, on average, end too far apart for the CPU to read ahead by itself.
constexpr std::uint64_t long_run = 2 * line_digits;

/// Until a shard's letters are known, it is taken to have those of an ordinary tokenizer, or of text.
constexpr std::uint64_t usual_tokens = 50'000;
constexpr std::uint64_t usual_bytes = 100;

// Nanoseconds: a rank among neighbours, alone and 16 at a time; and the steps of one symbol, which wait for
// memory.
constexpr double swept_run_cost = 1.6;
constexpr double swept_lane_cost = 0.9;
constexpr double swept_symbol_cost = 100;

/// Sets `to` to those of the `entries` whose next digit is `digit`.
template <class Kernel>
void step_runs(const Levels levels, const LevelInterval entries, std::span<const LetterRun> runs,
               unsigned digit, Runs& to, Meter& meter) {
  to.entries = levels.step<Kernel>(entries, digit);
  require(to.entries.size() <= entries.size(), Section::rho_c);
  meter.spend(1 + runs.size() / Meter::symbols_a_step);
  to.runs.clear();
  if (to.entries.size() == 0) return;
  if (to.entries.size() == entries.size()) return to.runs.append(runs);
  to.runs.resize(runs.size());
  const std::uint64_t rank = levels.rank<Kernel>(digit, entries.begin);
  RunCursor cursor{runs.data(), runs.data(), to.runs.data()};
  meter.in_pieces(runs.size(), ranks_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    if (entries.size() > runs.size() * long_run) {
      for (std::uint64_t i = begin; i < end; ++i) levels.prefetch_place<Kernel>(entries.begin + runs[i].end);
    }
    // Most runs are short, so many end in one window.
    for (cursor.end = runs.data() + end; cursor.next != cursor.end;)
      Kernel::step_runs(levels.window_at(entries.begin + cursor.next->end, digit, entries.begin, rank),
                        cursor);
  });
  to.runs.resize(cursor.kept - to.runs.data());
}

void step(const Shard& shard, KernelId kernel, LevelInterval entries, std::span<const LetterRun> runs,
          unsigned digit, Runs& to, Meter& meter) {
  with_reader(kernel, shard, [&]<class Kernel>(Kernel) {
    step_runs<Kernel>(shard.levels, entries, runs, digit, to, meter);
  });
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
      step(shard_, kernel_, runs.entries, runs.runs, digit, part, meter_);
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
      if (runs.entries.size() > most_entries) return;
      if (runs.entries.size() != 0)
        runs.runs.emplace_back(0U, static_cast<std::uint32_t>(runs.entries.size()));
    }
    if (!RunSplitter(shard, level, kernel, meter).split(runs, most_runs - size)) return;
    if ((level + 1) % coding.stride == 0) size += runs.runs.size();
  }
  levels_ = std::move(levels);
  size_ = size;
}

const Runs& LetterRuns::sweep(const Shard& shard, PackedView patterns, Probe context, unsigned left,
                              KernelId kernel, std::array<Runs, 2>& room, Meter& meter) const {
  SPARSIX_ASSERT(complete());
  const Coding& coding = shard.coding;
  // How far the letter after the context lies before a boundary: from one letter up to a whole block.
  auto level = static_cast<unsigned>(coding.block - (context.length + coding.block - left) % coding.block);
  const Runs* found = &levels_[coding.letters_in(level - 1)];
  LevelInterval entries = found->entries;
  for (std::uint64_t symbols = context.length; symbols != 0 && !found->runs.empty(); --symbols, ++level) {
    if (level == coding.block) {
      entries = shard.levels.from_ranks(entries.begin, entries.end);
      level = 0;
    }
    std::uint32_t digits = shard.levels.code(level, patterns.at(context.start + symbols - 1));
    if (digits == 0) return room[0] = {};
    for (; digits > empty_code && !found->runs.empty(); digits >>= 2) {
      Runs& to = room[found == room.data() ? 1 : 0];
      step(shard, kernel, entries, found->runs, digits & 3, to, meter);
      found = &to;
      entries = to.entries;
    }
  }
  return *found;
}

void Runs::add_to(LetterTally& tally, std::uint64_t sign, Meter& meter) const {
  meter.in_pieces(runs.size(), items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i)
      tally.add(runs[i].letter, sign * (runs[i].end - (i == 0 ? 0 : runs[i - 1].end)));
  });
}

LetterRunsCache::~LetterRunsCache() {
  for (const auto& slot : slots_) delete slot.load();
}

const LetterRuns& LetterRunsCache::runs_of(std::size_t number, const Shard& shard, KernelId kernel,
                                           Meter& meter) const {
  const LetterRuns* known = slots_[number];
  if (known != nullptr) return *known;
  const std::uint64_t room = most_runs_of_index - std::min(most_runs_of_index, runs_.load());
  auto made = std::make_unique<const LetterRuns>(shard, std::min(room, most_runs_of_shard), kernel, meter);
  // Another thread may have been quicker.
  if (!slots_[number].compare_exchange_strong(known, made.get())) return *known;
  runs_ += made->size();
  return *made.release();
}

double LetterRunsCache::sweep_cost(std::size_t number, const Shard& shard, KernelId kernel,
                                   std::uint64_t symbols, double hits) const {
  const LetterRuns* known = slots_[number];
  if (known != nullptr && !known->complete()) return std::numeric_limits<double>::infinity();
  const Coding& coding = shard.coding;
  const std::uint64_t usual = coding.dna           ? coding.alphabet_size()
                              : coding.stride == 1 ? usual_bytes
                                                   : usual_tokens;
  const auto runs =
      static_cast<double>(known != nullptr ? known->size() / coding.letters_in(coding.block) : usual);
  // Measured on tokens: the ranks that each run takes in the last letter of a context, and in each other
  // symbol.
  constexpr double first_ranks = 3;
  constexpr double later_ranks = 2;
  const auto later_symbols =
      static_cast<double>(std::max<std::uint64_t>(symbols, coding.stride) - coding.stride);
  const double ranks = runs * first_ranks + std::min(runs, hits) * later_symbols * later_ranks;
  return ranks * (kernel == KernelId::avx512 ? swept_lane_cost : swept_run_cost) +
         static_cast<double>(symbols) * swept_symbol_cost;
}

}  // namespace sparsix::detail
