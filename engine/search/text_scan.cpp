// Tries 64 positions of the text at once, one in each bit of a word. For each letter of the pattern in turn,
// one vector comparison says at which of them that letter matches. `within[j]` holds the positions that have
// had at most j mismatches so far, and the word is dropped as soon as none is within the allowance, which
// in ordinary text takes a few letters.
//
// In a run or a tandem repeat every word would go through the whole of a long pattern. So after a word that
// went deep, the scan looks for a period in the text, tries one period's positions, and repeats their result
// for as long as the text repeats.
//
// Bases are first unpacked to a byte each, with a bit of its own for each base. A set of bases is then a
// mask.

#include "engine/search/text_scan.hpp"

#include "engine/bits/bit_vector.hpp"
#include "engine/bits/invariant.hpp"
#include "engine/bits/kernel.hpp"
#include "engine/search/period.hpp"

namespace sparsix::detail {
namespace {

constexpr unsigned lanes = 64;
/// A word that compared more symbols than this may be in a repeat.
constexpr std::uint64_t deep_word = 128;
/// So many vector comparisons are a step.
constexpr std::uint64_t tests_a_step = 8;

}  // namespace

/// One call of scan(). Its positions count from the start of the stretch.
template <class Kernel, bool Exact>
class TextScan::Pass {
 public:
  Pass(TextScan& owner, const std::uint8_t* text, std::uint64_t origin, Buffer<HitKey>* keys)
      : owner_(owner),
        text_(text),
        origin_(origin),
        keys_(keys),
        length_(owner.pattern_.size()),
        stride_(owner.coding_.stride),
        strands_(owner.options_->both_strands ? 2 : 1),
        allowance_(Exact ? 0 : owner.options_->mismatches),
        letter_lanes_(~std::uint64_t{0} / low_mask(stride_)) {}

  /// The hits at positions below `end`.
  std::uint64_t run(std::uint64_t end) {
    std::uint64_t next_look = 0;
    for (std::uint64_t at = 0; at < end;) {
      const std::uint64_t depth = try_word(at, end);
      at += lanes;
      if (depth < deep_word || at < next_look || at >= end) continue;
      next_look = at + depth;
      at = repeat_periods(at, end, depth);
    }
    return hits_;
  }

 private:
  using Within = std::array<std::uint64_t, (Exact ? 0 : max_mismatches) + 1>;

  /// Leaves in `within` the positions that hit, and returns how many symbols it compared.
  std::uint64_t compare(const std::uint8_t* text, unsigned strand, Within& within) {
    constexpr std::uint64_t symbols_between_steps = 4096;
    const unsigned most = Exact ? 0 : allowance_;
    const SymbolTest* tests = owner_.tests_[strand].data();
    const FreePart free = strand == 0 ? owner_.free_ : owner_.free_.mirrored(length_);
    std::uint64_t done = 0;
    while (true) {
      const std::uint64_t stop = std::min(length_, done + symbols_between_steps);
      do {
        std::uint64_t equal = Kernel::match_bytes(text + done, tests[done].mask, tests[done].value);
        for (++done; !Exact && (done & (stride_ - 1)) != 0; ++done)
          equal &= Kernel::match_bytes(text + done, tests[done].mask, tests[done].value);
        const std::uint64_t may_differ = free.holds(done - 1) ? ~std::uint64_t{0} : 0;
        for (unsigned j = most; j != 0; --j) within[j] = (within[j] & equal) | (within[j - 1] & may_differ);
        within[0] &= equal;
      } while (done < stop && within[most] != 0);
      if (done == length_ || within[most] == 0) return done;
      owner_.meter_.spend(symbols_between_steps / tests_a_step);
    }
  }

  /// Takes the hits of the word at `at` that lie before `end`. Returns how deep it went.
  std::uint64_t try_word(std::uint64_t at, std::uint64_t end) {
    std::array<Within, 2> within;
    std::uint64_t depth = 0;
    std::uint64_t hits = 0;
    for (unsigned strand = 0; strand < strands_; ++strand) {
      within[strand].fill(letter_lanes_ & (end - at < lanes ? low_mask(end - at) : ~std::uint64_t{0}));
      depth = std::max(depth, compare(text_ + at, strand, within[strand]));
      hits |= within[strand][allowance_];
      hits_ += std::popcount(within[strand][allowance_]);
    }
    if (depth >= deep_word) owner_.meter_.spend(depth / tests_a_step);
    if (keys_ != nullptr && hits != 0) add_keys(origin_ + at, hits, within);
    return depth;
  }

  void add_keys(std::uint64_t position, std::uint64_t hits, const std::array<Within, 2>& within) {
    const std::uint64_t before = keys_->size();
    keys_->resize(before + 2 * lanes);
    HitKey* out = keys_->data() + before;
    if (Exact && strands_ == 1) {
      for_each_bit(hits, [&](unsigned lane) { *out++ = HitKey(position + lane); });
    } else {
      for_each_bit(hits, [&](unsigned lane) {
        for (unsigned strand = 0; strand < strands_; ++strand) {
          unsigned distance = 0;
          for (unsigned j = 0; j <= allowance_; ++j) distance += ~(within[strand][j] >> lane) & 1;
          *out = HitKey(position + lane, strand != 0, distance);
          out += distance <= allowance_ ? 1 : 0;
        }
      });
    }
    keys_->resize(out - keys_->data());
  }

  /// If the `depth` symbols from `at` are periodic, takes the hits of all the whole periods that the text
  /// goes on with. Returns where to go on.
  std::uint64_t repeat_periods(std::uint64_t at, std::uint64_t end, std::uint64_t depth) {
    SPARSIX_ASSERT(at < end && depth <= length_);
    const std::uint64_t period = short_period(text_ + at, depth, stride_, owner_.borders_, owner_.meter_);
    if (period == 0) return at;
    const PackedView text(text_, 8);
    const std::uint64_t readable = end - 1 + length_;
    const std::uint64_t repeating =
        period + owner_.meter_.common_prefix(text, at, text, at + period, readable - at - period);
    const std::uint64_t periods = repeating < length_ ? 0 : (repeating - length_ + 1) / period;
    if (periods < 2) return at;

    const std::uint64_t before = hits_;
    for (std::uint64_t word = at; word < at + period; word += lanes) try_word(word, at + period);
    const std::uint64_t each = hits_ - before;
    hits_ += each * (periods - 1);
    if (keys_ != nullptr) {
      const std::uint64_t first = keys_->size();
      keys_->resize(first + each * (periods - 1));
      for (std::uint64_t i = first; i < keys_->size(); ++i) (*keys_)[i] = (*keys_)[i - each].moved_by(period);
    }
    return at + periods * period;
  }

  TextScan& owner_;
  const std::uint8_t* text_;
  std::uint64_t origin_;
  Buffer<HitKey>* keys_;
  std::uint64_t length_;
  unsigned stride_;
  unsigned strands_;
  unsigned allowance_;
  std::uint64_t letter_lanes_;  ///< Those at which a letter starts.
  std::uint64_t hits_ = 0;
};

double TextScan::cost(std::uint64_t text_length, double hits, const Coding& coding,
                      const SearchOptions& options) {
  // Nanoseconds, measured with AVX-512: to read a symbol, for each mismatch more, and to make a key.
  const double reading = coding.dna ? 0.35 : 0.2;
  const double a_mismatch = coding.dna ? 0.2 : 0.1;
  constexpr double a_hit = 0.7;
  const double strands = options.both_strands ? 2 : 1;
  return static_cast<double>(text_length) * (reading + a_mismatch * options.mismatches) * strands +
         hits * a_hit;
}

void TextScan::seek(std::string_view pattern, const Coding& coding, const SearchOptions& options) {
  pattern_ = pattern;
  free_ = {0, pattern.size()};
  iupac_ = false;
  coding_ = coding;
  options_ = &options;
  tests_[0].clear();
}

void TextScan::seek(const Guide& guide, const Coding& coding, const SearchOptions& options) {
  seek(guide.codes, coding, options);
  free_ = guide.free;
  iupac_ = true;
}

void TextScan::prepare_tests() {
  for (Buffer<SymbolTest>& tests : tests_) tests.resize(pattern_.size());
  meter_.in_pieces(pattern_.size(), tests_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) {
      tests_[0][i] = SymbolTest::of(pattern_[i], coding_, iupac_);
      if (coding_.dna)
        tests_[1][pattern_.size() - 1 - i] =
            SymbolTest::of_bases(complement_of(set_of_letter(pattern_[i], iupac_)));
    }
  });
}

/// The symbols [begin, end) as a byte each, with read_slack more that may be read.
const std::uint8_t* TextScan::bytes_of(const Shard& shard, std::uint64_t begin, std::uint64_t end) {
  const std::uint8_t* text = shard.text.symbols().data();
  if (!coding_.dna) return text + begin;
  const std::uint8_t* packed = text + begin / 4;
  const std::uint64_t size = divide_up(end, 4) - begin / 4;
  bases_.resize(4 * size + read_slack);
  meter_.in_pieces(size, Meter::symbols_a_step, [packed, out = bases_.data()](auto from, auto to) {
    for (std::uint64_t i = from; i < to; ++i) store(out + 4 * i, sets_of_packed[0][packed[i]]);
  });
  return bases_.data() + begin % 4;
}

std::uint64_t TextScan::scan(const Shard& shard, Stretch stretch, Buffer<HitKey>* keys) {
  meter_.spend(1 + (stretch.end - stretch.begin) / lanes / tests_a_step * (1 + options_->mismatches));
  if (pattern_.size() > stretch.segment_end - stretch.begin) return 0;
  if (tests_[0].empty()) prepare_tests();
  const std::uint64_t end = std::min(stretch.end, stretch.segment_end - pattern_.size() + 1);
  const std::uint8_t* text = bytes_of(shard, stretch.begin, end - 1 + pattern_.size());
  std::uint64_t hits = 0;
  with_kernel(kernel_, [&]<class Kernel>(Kernel) {
    hits = options_->mismatches == 0
               ? Pass<Kernel, true>(*this, text, stretch.begin, keys).run(end - stretch.begin)
               : Pass<Kernel, false>(*this, text, stretch.begin, keys).run(end - stretch.begin);
  });
  return hits;
}

void TextScan::trim() {
  for (Buffer<SymbolTest>& tests : tests_) tests.recycle();
  bases_.recycle();
  borders_.recycle();
}

}  // namespace sparsix::detail
