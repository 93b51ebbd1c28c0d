#pragma once

#include <string_view>

namespace sparsix::detail {

/// A form of Unicode that a file can show itself to be in.
struct UnicodeForm {
  std::string_view name;  ///< As iconv knows it.
  std::string_view mark;  ///< Its byte-order mark.
  unsigned unit_bytes;
  bool big_endian;
};

/// The form whose byte-order mark starts `head`, or null.
[[nodiscard]] const UnicodeForm* marked_form(std::string_view head);

/// The form of UTF-16 in which `head`, having no mark, is lines of mostly ASCII; or null.
[[nodiscard]] const UnicodeForm* unmarked_form(std::string_view head);

/// Whether `head` reads as text in `form`. Since most pairs of bytes are some character in UTF-16, text must
/// also hold an ASCII character, unless `text_expected`.
[[nodiscard]] bool reads_as_text(std::string_view head, const UnicodeForm& form, bool text_expected);

/// Whether `head` has a zero byte, or more control bytes than text in any one-byte encoding has.
[[nodiscard]] bool looks_binary(std::string_view head);

}  // namespace sparsix::detail
