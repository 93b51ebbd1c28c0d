#pragma once

#include <sparsix/input.hpp>

#include <gtest/gtest.h>

#include <random>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/scratch.hpp"

namespace sparsix::testing {

using namespace std::string_literals;

/// Names and letters.
using Records = std::vector<std::pair<std::string, std::string>>;

class Collector : public DocumentSink {
 public:
  void begin_document(std::string_view name, InputFormat /*format*/) override {
    EXPECT_FALSE(std::exchange(open_, true));
    records.emplace_back(name, "");
  }
  void append(std::string_view letters) override { records.back().second += letters; }
  void end_document() override { EXPECT_TRUE(std::exchange(open_, false)); }
  void discard_document() override {
    end_document();
    records.pop_back();
  }

  Records records;

 private:
  bool open_ = false;
};

/// Runs in a directory of its own, so that names and messages hold short relative paths.
class InputTest : public ::testing::Test {
 protected:
  void SetUp() override { std::filesystem::current_path(scratch.path()); }
  void TearDown() override { std::filesystem::current_path(home_); }

  Records read_inputs(const std::vector<std::filesystem::path>& inputs) {
    Collector sink;
    warnings.clear();
    hooks.on_warning = [this](std::string_view message) { warnings.emplace_back(message); };
    report = read_documents(inputs, options, sink, hooks);
    return sink.records;
  }

  Records read(const std::string& name, std::string_view content) {
    scratch.write(name, content);
    return read_inputs({name});
  }

  InputFormat format_of(const std::string& name, std::string_view content) {
    read(name, content);
    return report.formats.at(0);
  }

  ::testing::AssertionResult refuses(const std::string& name, std::string_view content,
                                     std::string_view words) {
    return fails_with<InputError>([&] { read(name, content); }, words);
  }

  [[nodiscard]] ::testing::AssertionResult warned_once(std::string_view words) const {
    if (warnings.size() == 1 && warnings[0].find(words) != std::string::npos)
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "the warnings are " << ::testing::PrintToString(warnings);
  }

  Scratch scratch;
  InputOptions options;
  InputHooks hooks;
  InputReport report;
  std::vector<std::string> warnings;

 private:
  std::filesystem::path home_ = std::filesystem::current_path();
};

inline std::string random_letters(std::size_t count, std::string_view alphabet = "ACGT") {
  std::mt19937 random(static_cast<unsigned>(count));
  std::string letters(count, '\0');
  for (char& c : letters) c = alphabet[random() % alphabet.size()];
  return letters;
}

inline std::string with_line_ends(std::string_view text, std::string_view line_end) {
  std::string saved;
  for (const char& c : text) saved += c == '\n' ? line_end : std::string_view(&c, 1);
  return saved;
}

/// The bytes of a UTF-16 or UTF-32 text.
template <class Unit>
std::string wide_bytes(const std::basic_string<Unit>& text, bool big_endian = false) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof unit - 1 - i : i)));
    }
  }
  return bytes;
}

/// An ASCII text in each way that editors save it.
inline std::vector<std::string> saved_forms(const std::string& text) {
  const std::string dos = with_line_ends(text, "\r\n");
  const std::u16string wide(dos.begin(), dos.end());
  return {text,
          dos,
          with_line_ends(text, "\r"),
          text.substr(0, text.size() - 1),
          "\xEF\xBB\xBF" + dos,
          wide_bytes(u'\uFEFF' + wide),
          wide_bytes(u'\uFEFF' + wide, true),
          wide_bytes(wide),
          wide_bytes(wide, true),
          wide_bytes(U'\uFEFF' + std::u32string(dos.begin(), dos.end()))};
}

}  // namespace sparsix::testing
