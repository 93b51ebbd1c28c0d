#pragma once

#include "cli/console.hpp"
#include "cli/escape.hpp"

#include <sparsix/types.hpp>

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

namespace sparsix::cli {

/// Formats rows into a buffer, tab-separated or as JSON Lines, and passes it on whenever it is full.
/// Only JSON shows the keys, which must need no escaping. The owner calls flush() after the last row.
class Rows {
 public:
  using Drain = std::function<void(std::string_view)>;

  /// The buffer is passed on when a row takes it past this size.
  static constexpr std::size_t full_bytes = std::size_t{2} << 20U;

  explicit Rows(bool json, Drain drain = write_output) : json_(json), drain_(std::move(drain)) {}

  [[nodiscard]] bool json() const noexcept { return json_; }

  /// Any bytes. In JSON, text that is not UTF-8 is given again, exactly, under the key KEY_hex.
  void text(std::string_view key, std::string_view value) {
    begin_field(key);
    if (json_) return json_string(key, value);
    append_escaped(value);
  }

  void number(std::string_view key, std::uint64_t value) {
    begin_field(key);
    append_number(value);
  }

  /// A column for each, or in JSON a list.
  void numbers(std::string_view key, std::span<const std::uint64_t> values);

  /// One character that needs no escaping.
  void symbol(std::string_view key, char value) {
    begin_field(key);
    if (json_) return append_quoted({&value, 1});
    append(value);
  }

  void boolean(std::string_view key, bool value) {
    begin_field(key);
    append(value ? "true" : "false");
  }

  /// For JSON only.
  void null(std::string_view key) {
    begin_field(key);
    append("null");
  }

  /// Letters as Index::extract() returns them: text, or token ids.
  void letters(std::string_view key, std::string_view value, Alphabet alphabet);

  /// For JSON only: a list of objects, each closed by end_item(), or of strings.
  void begin_list(std::string_view key);
  void end_item();
  void string_item(std::string_view value);
  void end_list();

  void end_row() {
    if (json_) append('}');
    append('\n');
    first_field_ = true;
    flush_if_full();
  }

  /// These add to the current field, or write what is not a row.
  void append(char byte) {
    *room(1) = byte;
    ++size_;
  }

  void append(std::string_view bytes) { advance(std::copy(bytes.begin(), bytes.end(), room(bytes.size()))); }
  void append_escaped(std::string_view text) {
    advance(write_field(room(text.size() * max_escaped_bytes), text));
  }

  void append_number(std::uint64_t value) {
    constexpr std::size_t max_digits = 20;
    char* out = room(max_digits);
    advance(std::to_chars(out, out + max_digits, value).ptr);
  }

  void append_ids(std::string_view tokens, Alphabet alphabet, char separator);

  void flush();
  void flush_if_full() {
    if (size_ >= full_bytes) flush();
  }

  /// What has been formatted and not yet passed on.
  [[nodiscard]] std::string_view pending() const noexcept { return {buffer_.data(), size_}; }
  void clear() noexcept { size_ = 0; }

 private:
  char* room(std::size_t bytes) {
    if (buffer_.size() - size_ < bytes) grow(bytes);
    return buffer_.data() + size_;
  }

  void advance(const char* end) noexcept { size_ = static_cast<std::size_t>(end - buffer_.data()); }

  void begin_field(std::string_view key) {
    if (json_) {
      json_key(key);
    } else if (!first_field_) {
      append('\t');
    }
    first_field_ = false;
  }

  [[gnu::noinline]] void grow(std::size_t bytes);
  void json_key(std::string_view key);
  void json_string(std::string_view key, std::string_view value);
  void append_quoted(std::string_view value);

  bool json_;
  bool first_field_ = true;
  Drain drain_;
  std::vector<char> buffer_;
  std::size_t size_ = 0;
};

}  // namespace sparsix::cli
