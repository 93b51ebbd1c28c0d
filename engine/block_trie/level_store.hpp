#pragma once

#include <cstdint>
#include <vector>

#include "engine/block_trie/digit_writer.hpp"
#include "engine/block_trie/levels.hpp"
#include "format/section_sink.hpp"

namespace sparsix::detail {

/// The builder's ρ and c tables: lays out each level's digits, and works out where each digit leads.
class LevelStore {
 public:
  explicit LevelStore(const Coding& coding) : coding_(coding) {}

  /// Adds a level whose symbols occur `counts` times, and returns the first place of each node of `code`.
  /// The digits are then the caller's to write into lines().
  std::vector<std::uint64_t> add_level(const SymbolCode& code, const SymbolCounts& counts, std::uint64_t ends,
                                       std::uint64_t next_ends);
  RankLine* lines() { return lines_.data(); }

  /// Counts the digits, once all levels are written, and writes the sections.
  void finish(format::SectionSink& sink);
  /// Only after finish().
  [[nodiscard]] Levels view() const { return {sections(), coding_}; }

 private:
  [[nodiscard]] LevelSections sections() const;

  Coding coding_;
  Buffer<RankLine> lines_;
  Buffer<DigitCounts> totals_;
  Buffer<LevelRecord> records_;
  Buffer<std::uint32_t> words_;
  Buffer<CodeNode> nodes_;
  Buffer<std::byte> codes_section_;
  std::uint64_t places_ = 0;
  DigitCounts digits_{};  ///< Of each kind, before `places_`.
};

}  // namespace sparsix::detail
