#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "engine/bits/kernel_choice.hpp"
#include "engine/search/guide.hpp"
#include "engine/search/shard_search.hpp"
#include "engine/search/symbol_test.hpp"

namespace sparsix::detail {

/// Finds a pattern, exactly or with mismatches, by reading the text. It beats the index where hits are very
/// dense, and gives them in order. For one thread.
class TextScan {
 public:
  TextScan(KernelId kernel, Meter& meter) : kernel_(kernel), meter_(meter) {}

  /// In the units of Plan, for a text of that many symbols.
  static double cost(std::uint64_t text_length, double hits, const Coding& coding,
                     const SearchOptions& options);

  /// Takes the pattern to seek. It and the options must last until the next call.
  void seek(std::string_view pattern, const Coding& coding, const SearchOptions& options);
  /// The same for DNA with its PAMs.
  void seek(const Guide& guide, const Coding& coding, const SearchOptions& options);

  /// As ShardSearch::scan().
  std::uint64_t scan(const Shard& shard, Stretch stretch, Buffer<HitKey>* keys);

  void trim();

 private:
  template <class Kernel, bool Exact>
  class Pass;

  void prepare_tests();
  const std::uint8_t* bytes_of(const Shard& shard, std::uint64_t begin, std::uint64_t end);

  KernelId kernel_;
  Meter& meter_;
  std::string_view pattern_;
  FreePart free_;
  bool iupac_ = false;
  Coding coding_;
  const SearchOptions* options_ = nullptr;
  std::array<Buffer<SymbolTest>, 2> tests_;  ///< For each strand. Empty until the first scan.
  Buffer<std::uint8_t> bases_;               ///< A stretch of DNA, unpacked.
  Buffer<std::uint64_t> borders_;
};

}  // namespace sparsix::detail
