#include <sparsix/input.hpp>

#include <algorithm>
#include <optional>

#include "engine/input/ascii.hpp"
#include "engine/input/encoding.hpp"
#include "engine/input/file_stream.hpp"
#include "engine/input/limits.hpp"
#include "engine/input/transcoder.hpp"
#include "engine/input/window.hpp"

namespace sparsix {
namespace detail {
namespace {

/// Adds `path` to the list, in place of the directory before it if it lies in that.
void add_listed(std::vector<std::filesystem::path>& paths, std::string_view path) {
  if (trim(path).empty()) return;
  // Spaces around a name are a slip, unless a file is really called that.
  if (std::error_code unknown; trim(path) != path && !std::filesystem::exists(path, unknown))
    path = trim(path);
  if (!paths.empty()) {
    const std::string& last = paths.back().native();
    const bool below = path.size() > last.size() && path.starts_with(last) &&
                       (last.ends_with('/') || path[last.size()] == '/');
    if (below) paths.pop_back();
  }
  paths.emplace_back(path == "-" ? "./-" : path);
}

using Take = std::function<void(std::string_view)>;

void read_list(Stream& bytes, Reading& reading, const Take& take) {
  const std::string_view head = bytes.head(head_bytes);
  const UnicodeForm* form = marked_form(head);
  if (form != nullptr) bytes.consume(form->mark.size());
  if (form == nullptr && head.find('\n') != std::string_view::npos) form = unmarked_form(head);
  std::optional<Transcoder> transcoder;
  if (form != nullptr && form->unit_bytes > 1) {
    transcoder.emplace(bytes, Encoding(std::string(form->name)), Transcoder::Choices(), reading);
  }
  InputWindow window(transcoder ? *transcoder : bytes, reading);
  while (window.widen()) {
  }
  std::string_view text = window.text();
  const bool by_zeros = text.find('\0') != std::string_view::npos;
  while (!text.empty()) {
    const std::string_view path(
        text.begin(), by_zeros ? std::ranges::find(text, '\0') : std::ranges::find_if(text, is_line_end));
    if (!path.empty()) take(path);
    text.remove_prefix(std::min(text.size(), path.size() + 1));
  }
}

void read_list(const std::filesystem::path& file, const Take& take) {
  const InputOptions options;
  const InputHooks hooks;
  NoSink sink;
  Reading reading(options, sink, hooks);
  reading.enter(file.native());
  try {
    FileStream bytes({.path = file}, reading);
    read_list(bytes, reading, take);
  } catch (const BadFile& bad) {
    reading.fail(bad);
  }
}

}  // namespace
}  // namespace detail

std::vector<std::filesystem::path> read_input_list(const std::filesystem::path& file) {
  std::vector<std::filesystem::path> paths;
  detail::read_list(file, [&](std::string_view path) { detail::add_listed(paths, path); });
  return paths;
}

std::vector<std::string> read_name_list(const std::filesystem::path& file) {
  std::vector<std::string> names;
  detail::read_list(file, [&](std::string_view name) { names.emplace_back(name); });
  return names;
}

}  // namespace sparsix
