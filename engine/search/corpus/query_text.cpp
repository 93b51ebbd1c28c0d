#include "engine/search/corpus/query_text.hpp"

#include "engine/bits/kernel_portable.hpp"

namespace sparsix::detail {

QueryText::QueryText(std::span<const std::string_view> queries, const Coding& coding, std::uint64_t shortest,
                     bool both_strands, Meter& meter)
    : strands_(both_strands ? 2 : 1) {
  Buffer<std::string_view> letters;
  for (std::uint64_t number = 0; number < queries.size(); ++number) {
    const std::string_view query = queries[number];
    std::uint64_t start = 0;
    const auto end_piece = [&](std::uint64_t end) {
      const std::uint64_t length = coding.letters_in(end - start);
      if (length >= shortest) {
        pieces_.emplace_back(size_, length, number, coding.letters_in(start));
        letters.push_back(query.substr(start, end - start));
        size_ += length;
      }
      start = end + 1;
    };
    meter.in_pieces(coding.dna ? query.size() : 0, Meter::symbols_a_step,
                    [&](std::uint64_t begin, std::uint64_t end) {
                      for (std::uint64_t i = begin; i < end; ++i) {
                        if (is_break(query[i])) end_piece(i);
                      }
                    });
    end_piece(query.size());
    meter.spend(1);
  }
  arena_.assign({letters.data(), letters.size()}, coding, both_strands, PatternArena::Breaks::give_any_base,
                strings_, meter);
}

}  // namespace sparsix::detail
