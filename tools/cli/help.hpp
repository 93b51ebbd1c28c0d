#pragma once

#include "cli/command_line.hpp"

#include <span>
#include <string>
#include <string_view>

namespace sparsix::cli {

[[nodiscard]] std::string help_text(const Command& command);
[[nodiscard]] std::string version_text(const Command& command);

/// The known word that `typed` is most likely a slip for, or an empty view.
[[nodiscard]] std::string_view nearest(std::string_view typed, std::span<const std::string_view> known);

}  // namespace sparsix::cli
