#include "cli/rows.hpp"

#include <string>

namespace sparsix::cli {

void Rows::letters(std::string_view key, std::string_view value, Alphabet alphabet) {
  if (letter_bytes(alphabet) == 1) return text(key, value);
  begin_field(key);
  if (json_) append('[');
  append_ids(value, alphabet, json_ ? ',' : ' ');
  if (json_) append(']');
}

void Rows::append_ids(std::string_view tokens, Alphabet alphabet, char separator) {
  const unsigned width = letter_bytes(alphabet);
  for (std::size_t at = 0; at < tokens.size(); at += width) {
    std::uint32_t id = 0;
    for (unsigned byte = width; byte-- > 0;) id = id << 8U | static_cast<unsigned char>(tokens[at + byte]);
    if (at > 0) append(separator);
    append_number(id);
  }
}

// Every item is followed by a comma, and end_list() takes the last one back. The buffer is passed on
// only between rows, so the comma is still there.
void Rows::numbers(std::string_view key, std::span<const std::uint64_t> values) {
  begin_field(key);
  if (json_) append('[');
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i != 0) append(json_ ? ',' : '\t');
    append_number(values[i]);
  }
  if (json_) append(']');
}

void Rows::begin_list(std::string_view key) {
  begin_field(key);
  append('[');
  first_field_ = true;
}

void Rows::end_item() {
  append("},");
  first_field_ = true;
}

void Rows::string_item(std::string_view value) {
  append_quoted(value);
  append(',');
}

void Rows::end_list() {
  if (pending().ends_with(',')) --size_;
  append(']');
  first_field_ = false;
}

void Rows::flush() {
  drain_(pending());
  clear();
}

void Rows::grow(std::size_t bytes) {
  buffer_.resize(size_ + size_ / 2 + bytes);
}

void Rows::json_key(std::string_view key) {
  append(first_field_ ? "{\"" : ",\"");
  append(key);
  append("\":");
}

void Rows::json_string(std::string_view key, std::string_view value) {
  const std::size_t before = size_;
  append_quoted(value);
  const bool unchanged = size_ - before == value.size() + 2;
  if (unchanged || is_utf8(value)) return;
  json_key(std::string(key) + "_hex");
  append('"');
  advance(write_hex(room(2 * value.size()), value));
  append('"');
}

void Rows::append_quoted(std::string_view value) {
  append('"');
  advance(write_json(room(value.size() * max_escaped_bytes), value));
  append('"');
}

}  // namespace sparsix::cli
