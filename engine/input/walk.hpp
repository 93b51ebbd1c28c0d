#pragma once

#include <filesystem>
#include <functional>
#include <string_view>
#include <system_error>

#include "engine/input/file_stream.hpp"

namespace sparsix::detail {

/// What to do with each thing that a walk meets. All must be set, but for `exclude`.
struct WalkVisitor {
  std::function<void(const InputFile&)> on_file;
  std::function<void(const std::filesystem::path&, std::string_view reason)> on_passed_over;
  std::function<void(const std::filesystem::path&, std::error_code)> on_error;
  std::function<bool(const std::filesystem::path&)> exclude;
};

/// Visits `input`, or the regular files below it, depth first and in the byte order of their names.
/// Symbolic links are followed only if they lead out of the directory, and no directory is entered twice.
void walk(const std::filesystem::path& input, const WalkVisitor& visitor);

}  // namespace sparsix::detail
