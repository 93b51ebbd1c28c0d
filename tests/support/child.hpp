#pragma once

#include <gtest/gtest.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <functional>
#include <string>

namespace sparsix::testing {

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr bool sanitized = true;
#elif defined(__has_feature)
inline constexpr bool sanitized = __has_feature(address_sanitizer) || __has_feature(thread_sanitizer);
#else
inline constexpr bool sanitized = false;
#endif

/// Whether this is qemu-user, which drops most advice about pages and so does not see that this one is wrong.
inline bool emulated() {
  constexpr int no_such_advice = 9999;
  void* page = mmap(nullptr, 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  const bool accepted = madvise(page, 1, no_such_advice) == 0;
  munmap(page, 1);
  return accepted;
}

/// The exit status of a child that this machine does not allow to set up its test.
inline constexpr int not_allowed = 77;

/// Runs `body` in a forked child, which exits with 1 if it throws or an assertion in it fails.
inline pid_t start_child(const std::function<void()>& body) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "fork");
  if (child > 0) return child;
  try {
    body();
  } catch (const std::exception& error) {
    ADD_FAILURE() << error.what();
  }
  std::fflush(stdout);
  _exit(::testing::Test::HasFailure() ? 1 : 0);
}

/// The exit status, or 128 and the signal.
inline int wait_for(pid_t child) {
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/// For a test that changes its process for good.
inline void test_in_child(const std::function<void()>& body) {
  const int status = wait_for(start_child(body));
  if (status == not_allowed) GTEST_SKIP() << "this machine does not allow the test's set-up";
  EXPECT_EQ(status, 0);
}

inline void set_limit(int resource, rlim_t value) {
  const rlimit limit{value, value};
  rlimit now = {};
  if (setrlimit(resource, &limit) != 0 || getrlimit(resource, &now) != 0 || now.rlim_cur != value) {
    _exit(not_allowed);
  }
}

/// Makes permissions count, as they do not for root.
inline void give_up_root() {
  constexpr uid_t nobody = 65534;
  if (geteuid() == 0 && setuid(nobody) != 0) _exit(not_allowed);
}

/// The first figure called `key` in a file of /proc that follows the word `after`, in bytes.
inline std::uint64_t proc_bytes(const std::filesystem::path& file, const std::string& key,
                                const std::string& after = "") {
  std::ifstream stream(file);
  std::string word;
  while (word != after && stream >> word) continue;
  while (word != key && stream >> word) continue;
  std::uint64_t kibibytes = 0;
  EXPECT_TRUE(stream >> kibibytes) << key << " is not in " << file;
  return kibibytes * 1024;
}

}  // namespace sparsix::testing
