#pragma once

#include <cstdlib>
#include <memory>
#include <span>
#include <string_view>

#include "engine/input/reading.hpp"
#include "engine/input/stream.hpp"

namespace sparsix::detail {

/// Memory for a line or a record that has to be held whole. It is reported before it is taken.
class HeldBytes {
 public:
  explicit HeldBytes(Reading& reading) : hold_(reading) {}

  [[nodiscard]] char* data() const { return bytes_.get(); }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  /// Keeps as much of the content as fits.
  void resize(std::size_t capacity);

 private:
  struct Free {
    void operator()(char* memory) const { std::free(memory); }
  };

  Hold hold_;
  std::unique_ptr<char, Free> bytes_;
  std::size_t capacity_ = 0;
};

/// The text ahead in a stream, as much of it as a parser needs to see at once.
class InputWindow {
 public:
  InputWindow(Stream& stream, Reading& reading) : stream_(stream), bytes_(reading) {}

  /// Lasts until the next call of widen().
  [[nodiscard]] std::string_view text() const { return {bytes_.data() + begin_, end_ - begin_}; }
  /// The same bytes, to be changed. So may the one after them.
  [[nodiscard]] char* data() const { return bytes_.data() + begin_; }
  /// Whether text() is all that is left.
  [[nodiscard]] bool ended() const { return ended_; }

  /// Takes in more, and returns whether there was any. A long text grows by a share of its length, so a
  /// parser that starts over each time still takes linear time. Throws BadFile past max_held_bytes.
  bool widen();
  void drop(std::size_t count) { begin_ += count; }

 private:
  Stream& stream_;
  HeldBytes bytes_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  bool ended_ = false;
};

/// A stream whose first line, even a long one, can be seen before it is read.
class FirstLine final : public Stream {
 public:
  /// It gives up at about `most` bytes.
  FirstLine(Stream& stream, std::size_t most, Reading& reading);

  /// The first line that is not blank, and some of what follows. Lasts until the stream is read.
  [[nodiscard]] std::string_view text() const { return window_->text(); }
  [[nodiscard]] bool is_all() const { return window_->ended(); }

 private:
  std::size_t produce(std::span<char> out) override;

  Stream& stream_;
  std::optional<InputWindow> window_;  ///< Until its text has been passed on.
};

}  // namespace sparsix::detail
