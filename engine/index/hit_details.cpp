// What a hit does not say of itself, found again from its text: its length, and its alignment.

#include "engine/index/query_checks.hpp"
#include "engine/search/edits/paths.hpp"

namespace sparsix {
namespace {

[[noreturn]] void throw_no_hit(std::size_t number) {
  throw UsageError("hit " + std::to_string(number) + " is not one of this pattern with these options");
}

}  // namespace

std::vector<std::uint64_t> Index::hit_lengths(std::string_view pattern, std::span<const Hit> hits,
                                              const SearchOptions& options) const {
  detail::refuse_edits(options);
  return detail::query(*state_, {&pattern, 1}, options, [&](detail::Call& call) {
    const detail::Coding& coding = call.shards().coding();
    const std::uint64_t written = options.hex ? bytes_of_hex(pattern, call.meter()).size() : pattern.size();
    std::vector<std::uint64_t> lengths(hits.size(),
                                       coding.letters_in(written) + options.pam.size() + options.pam5.size());
    if (!options.ignore_case || alphabet() != Alphabet::bytes) return lengths;
    const detail::SetPattern sets(pattern, options, coding, call.meter());
    std::uint64_t longest = 0;
    for (const detail::LetterSet& set : sets.letters()) longest += set.longest();
    for (std::size_t i = 0; i < hits.size(); ++i) {
      const Hit& hit = hits[i];
      std::string text = extract(hit.document, hit.position,
                                 std::min(hit.position + longest, document_length(hit.document)));
      if (coding.fold_case) std::ranges::transform(text, text.begin(), detail::to_upper);
      const auto fit = detail::SetPattern::fit(sets.letters(), text, options.mismatches, call.meter());
      if (!fit) throw_no_hit(i);
      lengths[i] = fit->length;
    }
    return lengths;
  });
}

std::vector<std::string> Index::cigars(std::string_view pattern, std::span<const Alignment> hits,
                                       const SearchOptions& options) const {
  return detail::query(*state_, {&pattern, 1}, options, [&](detail::Call& call) {
    const detail::Coding& coding = call.shards().coding();
    const detail::Allowance allowance = detail::Allowance::of(options);
    std::array<detail::EditPattern, 2> strands;
    for (unsigned strand = 0; strand < (coding.dna ? 2 : 1); ++strand)
      strands[strand].assign(pattern, detail::as_they_apply(options, alphabet()), coding, strand != 0,
                             call.meter());
    detail::Passage passage;
    detail::PathFinder finder(call.meter());
    std::vector<std::string> found;
    for (const Alignment& hit : hits) {
      if (hit.distance > allowance.distance) throw_no_hit(found.size());
      passage.assign(extract(hit.document, hit.start, hit.end, options.limits), coding, call.meter());
      const bool reverse = coding.dna && hit.strand == Strand::reverse;
      const auto paths = finder.find(strands[reverse ? 1 : 0], passage, 0, 0, {hit.distance, allowance.gaps});
      if (paths.empty() || paths.back().end != passage.end()) throw_no_hit(found.size());
      found.push_back(paths.back().cigar());
    }
    return found;
  });
}

}  // namespace sparsix
