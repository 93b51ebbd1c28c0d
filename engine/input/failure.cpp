#include "engine/input/failure.hpp"

#include "engine/input/utf8.hpp"

namespace sparsix::detail {

std::string printable(std::string_view text) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string shown;
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text.front());
    const std::size_t length = byte < 0x20 || byte == 0x7F ? 0 : utf8_length(text);
    if (length == 0) {
      shown += {'\\', 'x', digits[byte >> 4U], digits[byte & 15U]};
      text.remove_prefix(1);
    } else {
      shown += text.substr(0, length);
      text.remove_prefix(length);
    }
  }
  return shown;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t most = 48;
  std::string shown = "'";
  return shown.append(printable(text.substr(0, most))).append(text.size() > most ? "...'" : "'");
}

}  // namespace sparsix::detail
