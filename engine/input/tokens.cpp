#include <algorithm>
#include <cstring>
#include <optional>
#include <string>

#include "engine/input/limits.hpp"
#include "engine/input/parsers.hpp"

namespace sparsix::detail {
namespace {

/// Moves past the header that numpy.save() writes, which would otherwise be taken for tokens.
void skip_numpy_header(Stream& stream, std::size_t width) {
  const std::string_view head = stream.head(head_bytes);
  if (!head.starts_with("\x93NUMPY")) return;
  // The header is a Python dictionary on one line, after a length that may itself hold a line feed.
  const std::string_view header = head.substr(0, head.find('\n', head.find('}')));
  const auto has = [&](const std::string& words) { return header.find(words) != std::string_view::npos; };
  const std::string size = std::to_string(width) + "'";
  if (header.size() == head.size() || !(has("'<u" + size) || has("'<i" + size)) ||
      !has("'fortran_order': False")) {
    throw BadFile(BadFile::Kind::malformed, "the NumPy array is not of little-endian " +
                                                std::to_string(8 * width) + "-bit integers in C order");
  }
  stream.consume(header.size() + 1);
}

/// The offset of the first whole token of `tokens` that is `separator`, or else tokens.size().
template <class Token>
std::size_t find_token(std::string_view tokens, std::uint32_t separator) {
  for (std::size_t at = 0; at < tokens.size(); at += sizeof(Token)) {
    Token token = 0;
    std::memcpy(&token, tokens.data() + at, sizeof token);
    if (token == separator) return at;
  }
  return tokens.size();
}

/// Appends tokens up to a separator, which it moves past, or to the end of the file.
template <class Token>
void append_tokens(Stream& stream, Reading& reading) {
  const std::optional<std::uint32_t> separator = reading.options().separator;
  for (std::string_view ahead; !(ahead = stream.peek(sizeof(Token))).empty();) {
    if (ahead.size() < sizeof(Token)) {
      throw BadFile(BadFile::Kind::malformed,
                    "the file ends in the middle of a token: it is truncated, or not " +
                        std::string(to_string(reading.options().format)));
    }
    ahead.remove_suffix(ahead.size() % sizeof(Token));
    const std::size_t end = separator ? find_token<Token>(ahead, *separator) : ahead.size();
    reading.append(ahead.substr(0, end));
    stream.consume(std::min(ahead.size(), end + sizeof(Token)));
    if (end < ahead.size()) return;
  }
}

template <class Token>
void read_tokens_of(Stream& stream, Reading& reading) {
  skip_numpy_header(stream, sizeof(Token));
  const bool separated = reading.options().separator.has_value();
  for (std::uint64_t number = 1; separated ? !stream.peek().empty() : number == 1; ++number) {
    reading.begin_document(separated ? reading.numbered_name(number) : reading.path());
    append_tokens<Token>(stream, reading);
    reading.end_document();
  }
}

}  // namespace

void read_tokens(Stream& stream, Reading& reading) {
  if (reading.options().format == InputFormat::u16) {
    read_tokens_of<std::uint16_t>(stream, reading);
  } else {
    read_tokens_of<std::uint32_t>(stream, reading);
  }
}

}  // namespace sparsix::detail
