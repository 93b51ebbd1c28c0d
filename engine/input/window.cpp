#include "engine/input/window.hpp"

#include <algorithm>
#include <cstring>
#include <new>

#include "engine/input/ascii.hpp"
#include "engine/input/limits.hpp"

namespace sparsix::detail {

// realloc moves a large block by remapping it, so a long line is never in memory twice.
void HeldBytes::resize(std::size_t capacity) {
  hold_.set(capacity);
  char* const old = bytes_.release();
  auto* const moved = static_cast<char*>(std::realloc(old, capacity));
  bytes_.reset(moved != nullptr ? moved : old);
  if (moved == nullptr) throw std::bad_alloc();
  capacity_ = capacity;
}

bool InputWindow::widen() {
  if (ended_) return false;
  if (end_ - begin_ > max_held_bytes) {
    throw BadFile(BadFile::Kind::malformed,
                  "a record is longer than the limit of 1 GiB, or a quote is not closed");
  }
  const std::size_t held = end_ - begin_;
  if (begin_ > 0) std::memmove(bytes_.data(), data(), held);
  begin_ = 0;
  end_ = held;
  // A short text takes whatever has come, since the writer of a pipe may be waiting for an answer.
  const std::size_t wanted = held + (held < head_bytes ? 1 : held / 4);
  const std::size_t capacity = std::max(wanted, head_bytes) + head_bytes;
  if (capacity > bytes_.capacity() || capacity < bytes_.capacity() / 4) bytes_.resize(capacity);
  while (end_ < wanted && !ended_) {
    const std::size_t count = stream_.read({bytes_.data() + end_, bytes_.capacity() - 1 - end_});
    end_ += count;
    ended_ = count == 0;
  }
  return end_ > held;
}

FirstLine::FirstLine(Stream& stream, std::size_t most, Reading& reading)
    : Stream(reading.buffers().first_line), stream_(stream), window_(std::in_place, stream, reading) {
  const auto shows_second_line = [this] {
    std::string_view rest = trim_start(window_->text());
    cut_line(rest);
    return !trim_start(rest).empty();
  };
  while (!shows_second_line() && window_->text().size() < most && window_->widen()) {
  }
}

std::size_t FirstLine::produce(std::span<char> out) {
  if (window_ && window_->text().empty()) window_.reset();
  if (!window_) return stream_.read(out);
  const std::size_t count = window_->text().copy(out.data(), out.size());
  window_->drop(count);
  return count;
}

}  // namespace sparsix::detail
