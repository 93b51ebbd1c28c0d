#pragma once

#include "cli/command_line.hpp"
#include "cli/program.hpp"

#include <sparsix/index.hpp>

#include <cstddef>

namespace sparsix::cli {

/// Each takes the arguments around its own name.
void run_count(Arguments arguments);
void run_locate(Arguments arguments);
void run_documents(Arguments arguments);
void run_grep(Arguments arguments);
void run_matches(Arguments arguments);
void run_next(Arguments arguments);
void run_extract(Arguments arguments);
void run_repeats(Arguments arguments);
void run_mems(Arguments arguments);
void run_list(Arguments arguments);
void run_info(Arguments arguments);
void run_verify(Arguments arguments);

/// As execute(), with what every command of idxquery has: --timeout, --access, and advice when memory
/// runs out.
void execute_query(Command command, Arguments arguments);

/// Opens the first operand. Throws UsageError if there is none, or if more than `most_others` follow it.
[[nodiscard]] Index open_index(Arguments operands, std::size_t most_others);

}  // namespace sparsix::cli
