#pragma once

#include "cli/rows.hpp"
#include "idxquery/ranges.hpp"

#include <sparsix/index.hpp>

#include <cstdint>
#include <string_view>

namespace sparsix::cli {

/// Writes a range as a FASTA record with `line_width` letters a line, or all on one line for 0.
/// Text is escaped as in a row, so that it cannot end the record; tokens are ids between spaces.
void write_fasta(const Index& index, std::string_view header, const Range& range, std::uint64_t line_width,
                 Rows& out);

}  // namespace sparsix::cli
