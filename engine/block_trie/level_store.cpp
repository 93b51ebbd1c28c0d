#include "engine/block_trie/level_store.hpp"

#include <numeric>

namespace sparsix::detail {

std::vector<std::uint64_t> LevelStore::add_level(const SymbolCode& code, const SymbolCounts& counts,
                                                 std::uint64_t ends, std::uint64_t next_ends) {
  const std::uint64_t root = nodes_.size();
  records_.push_back({places_, std::accumulate(counts.begin(), counts.end(), std::uint64_t{0}), ends, root});
  words_.append(std::span(code.words).first(coding_.alphabet_size()));

  const std::vector<DigitCounts> digits = code.digit_counts(counts);
  std::vector<std::uint64_t> starts;
  for (const DigitCounts& node : digits) {
    starts.push_back(places_);
    places_ = std::accumulate(node.begin(), node.end(), places_);
  }
  lines_.resize(places_ / line_digits + 1);

  const bool last = records_.size() == coding_.block;
  const auto next_root = static_cast<std::uint16_t>(last ? sample_ranks : root + code.nodes.size());
  SymbolCounts landing{};
  std::exclusive_scan(counts.begin(), counts.end(), landing.begin(), last ? 0 : places_ + next_ends);
  for (std::size_t i = 0; i < code.nodes.size(); ++i) {
    CodeNode node;
    for (unsigned digit = 0; digit < 4; ++digit) {
      const SymbolCode::Edge& edge = code.nodes[i][digit];
      if (edge.node >= 0) {
        node.base[digit] = starts[edge.node] - digits_[digit];
        node.next[digit] = static_cast<std::uint16_t>(root + edge.node);
      } else if (edge.symbol >= 0 && edge.symbol != hole) {
        node.base[digit] = landing[edge.symbol] - digits_[digit];
        node.next[digit] = next_root;
      }
      digits_[digit] += digits[i][digit];
    }
    nodes_.push_back(node);
  }
  return starts;
}

void LevelStore::finish(format::SectionSink& sink) {
  totals_ = count_lines({lines_.data(), lines_.size()});
  for (const Bytes part : {records_.bytes(), words_.bytes(), nodes_.bytes()}) codes_section_.append(part);
  const LevelSections all = sections();
  for (const auto& [section, bytes] :
       {std::pair(Section::rho_c, all.lines), std::pair(Section::rho_totals, all.totals),
        std::pair(Section::rho_codes, all.codes), std::pair(Section::four_russians, all.table)}) {
    sink.begin_section(section);
    sink.append(bytes);
  }
}

LevelSections LevelStore::sections() const {
  return {lines_.bytes(), totals_.bytes(), codes_section_.bytes(), bytes_of(four_russians_table)};
}

}  // namespace sparsix::detail
