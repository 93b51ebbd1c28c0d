#pragma once

#include "cli/command_line.hpp"

#include <sparsix/input.hpp>

#include <string>
#include <vector>

namespace sparsix::cli {

/// The flags that say how files of documents, or of patterns, are read.
[[nodiscard]] std::vector<Flag> input_flags(InputOptions& options, std::string format_help);

/// Says how much --skip-bad skipped, if it skipped anything.
void warn_of_skipped(const InputReport& report);

}  // namespace sparsix::cli
