#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace sparsix::cli {

/// No byte takes more room than this once it is escaped.
inline constexpr std::size_t max_escaped_bytes = 6;

/// Writes `text` as a field of a row: tab, newline, backslash, other control bytes and invalid UTF-8
/// become \t, \n, \\ and \xNN. Returns the end of what was written.
char* write_field(char* out, std::string_view text) noexcept;

/// Writes `text` as the inside of a JSON string. Each byte that is not UTF-8 becomes U+FFFD.
char* write_json(char* out, std::string_view text) noexcept;

/// Writes two hexadecimal digits for each byte.
char* write_hex(char* out, std::string_view bytes) noexcept;

/// The inverse of write_field(). A backslash that starts no escape stands for itself.
[[nodiscard]] std::string unescape_field(std::string_view field);

/// `text` for a person to read: as write_field() has it, but with single backslashes.
[[nodiscard]] std::string printable(std::string_view text);

[[nodiscard]] bool is_utf8(std::string_view text) noexcept;

inline constexpr std::size_t max_continuation_bytes = 3;

/// The first place from `at` on that is not inside a UTF-8 character, and at most the end of `text`.
[[nodiscard]] std::size_t character_boundary(std::string_view text, std::size_t at) noexcept;

}  // namespace sparsix::cli
