#pragma once

#include <sparsix/sparsix.h>

#include <gtest/gtest.h>

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tests/support/scratch.hpp"

namespace sparsix::testing {

inline sparsix_bytes bytes_of(std::string_view text) {
  return {text.data(), text.size()};
}

/// A zeroed struct that knows its size.
template <class Struct>
Struct sized() {
  Struct value{};
  value.struct_size = sizeof value;
  return value;
}

inline ::testing::AssertionResult succeeds(sparsix_status status) {
  if (status == SPARSIX_OK) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "status " << status << ": " << sparsix_last_error();
}

inline ::testing::AssertionResult fails(sparsix_status status, sparsix_status wanted,
                                        std::string_view words = {}) {
  const std::string_view message = sparsix_last_error();
  if (status == wanted && message.find(words) != std::string_view::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "status " << status << ": " << message;
}

/// Starts with an open index of three DNA records.
class CApi : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(succeeds(build(">one\nGATTACAGATTACA\n>two\nTTTGTAATCC\n>one\nGATTTCA\n")));
    ASSERT_TRUE(succeeds(sparsix_open(path.c_str(), SPARSIX_OPEN_VERIFY, &index)));
  }

  void TearDown() override {
    sparsix_results_free(results);
    sparsix_close(index);
  }

  sparsix_status build(std::string_view fasta, const sparsix_build_options* options = nullptr) {
    const std::string input = scratch.write("input.fa", fasta);
    const char* name = input.c_str();
    return sparsix_build(&name, 1, path.c_str(), options, &report);
  }

  static std::uint64_t count(const sparsix_index* in, std::string_view letters) {
    const sparsix_bytes pattern = bytes_of(letters);
    std::uint64_t found = 0;
    EXPECT_TRUE(succeeds(sparsix_count(in, &pattern, 1, nullptr, &found)));
    return found;
  }

  void reopen() {
    sparsix_close(index);
    ASSERT_TRUE(succeeds(sparsix_open(path.c_str(), 0, &index)));
  }

  Scratch scratch;
  std::string path = scratch / "test.idx";
  sparsix_build_report report = sized<sparsix_build_report>();
  sparsix_index* index = nullptr;
  sparsix_results* results = nullptr;
};

}  // namespace sparsix::testing
