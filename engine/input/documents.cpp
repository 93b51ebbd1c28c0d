#include <sparsix/input.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "engine/input/read_file.hpp"
#include "engine/input/reading.hpp"
#include "engine/input/walk.hpp"

namespace sparsix {
namespace {

namespace fs = std::filesystem;
using detail::InputFile;
using detail::Reading;

constexpr std::array<std::string_view, 9> format_names{"auto",  "text",  "raw", "lines", "fasta",
                                                       "fastq", "jsonl", "u16", "u32"};

void reject_unreadable(const fs::path& path, std::error_code error, Reading& reading) {
  reading.enter(path.native());
  reading.reject(detail::BadFile(error));
}

/// Fails now, and not after hours spent on the inputs before it, if one is missing.
void check_inputs(std::span<const fs::path> inputs, Reading& reading) {
  if (std::count(inputs.begin(), inputs.end(), "-") > 1)
    throw UsageError("standard input can be read only once");
  if (reading.options().skip_bad) return;
  for (const fs::path& input : inputs) {
    if (input != "-" && ::faccessat(AT_FDCWD, input.c_str(), R_OK, AT_EACCESS) != 0) {
      reject_unreadable(input, {errno, std::generic_category()}, reading);
    }
  }
}

/// Whether the input is a pipe or a device, whose size cannot be known.
bool is_stream(const fs::path& input) {
  struct stat status {};
  const int result = input == "-" ? ::fstat(STDIN_FILENO, &status) : ::stat(input.c_str(), &status);
  return result == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

/// Walks the inputs for their size alone. Keeping the list instead would take memory for every file.
void measure(std::span<const fs::path> inputs, Reading& reading) {
  if (std::any_of(inputs.begin(), inputs.end(), is_stream)) return;
  const auto add_size = [&](const InputFile& file) {
    struct stat status {};
    const int result = file.regular ? ::stat(file.path.c_str(), &status) : ::fstat(STDIN_FILENO, &status);
    reading.expect(result == 0 ? static_cast<std::uint64_t>(status.st_size) : 0);
  };
  const auto ignore = [](const fs::path&, auto) {};
  const detail::WalkVisitor visitor{add_size, ignore, ignore, reading.hooks().exclude};
  for (const fs::path& input : inputs) detail::walk(input, visitor);
}

}  // namespace

std::string_view to_string(InputFormat format) noexcept {
  const auto number = static_cast<std::size_t>(format);
  return number < format_names.size() ? format_names[number] : "unknown";
}

InputFormat parse_input_format(std::string_view name) {
  for (std::size_t number = 0; number < format_names.size(); ++number) {
    if (format_names[number] == name) return static_cast<InputFormat>(number);
  }
  throw UsageError("unknown format " + detail::excerpt(name) +
                   ": use auto, text, raw, lines, fasta, fastq, jsonl, u16 or u32");
}

InputReport read_documents(std::span<const fs::path> inputs, const InputOptions& options, DocumentSink& sink,
                           const InputHooks& hooks) {
  Reading reading(options, sink, hooks);
  check_inputs(inputs, reading);
  if (hooks.on_progress) measure(inputs, reading);
  const detail::FileRules rules;
  const detail::WalkVisitor visitor{
      .on_file = [&](const InputFile& file) { detail::read_file(file, rules, reading); },
      .on_passed_over =
          [&](const fs::path& path, std::string_view reason) {
            reading.enter(path.native());
            reading.warn(detail::Warning::passed_over, "passed over, as " + std::string(reason));
          },
      .on_error = [&](const fs::path& path,
                      std::error_code error) { reject_unreadable(path, error, reading); },
      .exclude = hooks.exclude};
  for (const fs::path& input : inputs) detail::walk(input, visitor);
  return reading.report();
}

}  // namespace sparsix
