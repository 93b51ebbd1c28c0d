#pragma once

#include <sparsix/error.hpp>

#include <cerrno>
#include <filesystem>
#include <string>
#include <string_view>

namespace sparsix::format {

/// "PATH: what", with any control byte of the path escaped so that the message stays one line.
std::string about(const std::filesystem::path& path, std::string_view what);

/// "PATH: cannot ACTION: cause", and the remedy for the causes that have one.
IoError io_error(const std::filesystem::path& path, std::string_view action, int code = errno);

/// "PATH: the index is damaged: detail; remedy", and likewise for the other kinds.
FormatError format_error(FormatError::Kind kind, const std::filesystem::path& path, std::string_view detail);

}  // namespace sparsix::format
