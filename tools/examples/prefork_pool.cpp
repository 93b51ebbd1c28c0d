// A pre-fork worker pool. The parent maps the index once; its workers share those pages, and take
// patterns from one queue. Prints "PATTERN<tab>COUNT" for each line of input, as the workers finish.
//
//     prefork_pool INDEX WORKERS < patterns.txt

#include <sparsix/index.hpp>

#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <iostream>
#include <string>
#include <system_error>

namespace {

// A write of up to PIPE_BUF bytes is never mixed with those of other workers.
constexpr std::size_t max_pattern = PIPE_BUF - 32;

template <class Result>
Result check(Result result, const char* call) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), call);
  return result;
}

/// Answers patterns until the parent closes the queue.
void serve(const sparsix::Index& index, int queue) {
  std::array<char, max_pattern> buffer{};
  while (const ssize_t size = check(recv(queue, buffer.data(), buffer.size(), 0), "recv")) {
    const std::string pattern(buffer.data(), size);
    const std::string row = pattern + '\t' + std::to_string(index.count(pattern)) + '\n';
    check(write(STDOUT_FILENO, row.data(), row.size()), "write");
  }
}

void dispatch(int queue) {
  for (std::string line; std::getline(std::cin, line);) {
    if (line.ends_with('\r')) line.pop_back();
    if (line.size() > max_pattern) throw std::length_error("a pattern is too long for this example");
    if (!line.empty()) check(send(queue, line.data(), line.size(), MSG_NOSIGNAL), "send");
  }
}

bool run_pool(const char* path, long workers) {
  const auto index = sparsix::Index::open(path, {.verify = true});
  std::array<int, 2> queue{};  // Each message goes whole to one worker.
  check(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, queue.data()), "socketpair");
  for (long worker = 0; worker < workers; ++worker) {
    if (check(fork(), "fork") == 0) {
      close(queue[0]);
      serve(index, queue[1]);
      return true;
    }
  }
  close(queue[1]);
  dispatch(queue[0]);
  close(queue[0]);
  bool all_well = true;
  for (int status = 0; wait(&status) > 0;) all_well = all_well && status == 0;
  return all_well;
}

}  // namespace

int main(int argc, char** argv) {
  const long workers = argc == 3 ? std::strtol(argv[2], nullptr, 10) : 0;
  if (workers < 1) {
    std::cerr << "usage: prefork_pool INDEX WORKERS < patterns.txt\n";
    return 2;
  }
  try {
    return run_pool(argv[1], workers) ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << "prefork_pool: " << error.what() << '\n';
    return 1;
  }
}
