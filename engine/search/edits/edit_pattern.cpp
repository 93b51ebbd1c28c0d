#include "engine/search/edits/edit_pattern.hpp"

namespace sparsix::detail {

void EditPattern::assign(std::string_view pattern, const SearchOptions& options, const Coding& coding,
                         bool mirror, Meter& meter) {
  mirrored = mirror;
  has_characters = false;
  drift = 0;
  members.clear();
  sets = !coding.dna && has_letter_sets(options) ? SetPattern(pattern, options, coding, meter) : SetPattern();
  for (const LetterSet& set : sets.letters()) {
    ByteSet& bytes = members.emplace_back();
    for (const std::string& member : set.members()) {
      if (member.size() == 1) bytes.insert(static_cast<std::uint8_t>(member[0]));
    }
    members.resize(members.size() + set.shortest() - 1);
    has_characters = has_characters || !set.longer.empty();
    drift += set.longest() - set.shortest();
    meter.spend(set.size());
  }
  if (coding.dna) {
    guides[0].assign(pattern, options, meter);
    guides[1].assign_reverse_complement(guides[0], meter);
    pattern = stored(Direction::forward).codes;
  }
  tests.resize(members.empty() ? pattern.size() : 0);
  meter.in_pieces(tests.size(), Guide::letters_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) tests[i] = SymbolTest::of(pattern[i], coding, true);
  });
  steps = members.size() + coding.letters_in(tests.size());
  free = coding.dna ? stored(Direction::forward).free : FreePart{0, steps};
}

}  // namespace sparsix::detail
