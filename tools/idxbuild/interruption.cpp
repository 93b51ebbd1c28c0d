#include "idxbuild/interruption.hpp"

#include "cli/console.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <exception>

namespace sparsix::cli {
namespace {

constexpr unsigned seconds_to_unwind = 5;

std::atomic<int> received{0};

class Interrupted : public std::exception {};

[[noreturn]] void end_by(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  std::_Exit(128 + signal);  // The first process of a container survives its own signal.
}

void give_up(int /*alarm*/) {
  say_verbatim("interrupted while busy; the next build of this index removes what this one left");
  end_by(received);
}

/// Without SA_RESTART, so that a blocked system call returns.
void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  ::sigaction(signal, &action, nullptr);
}

void note_signal(int signal) {
  if (received.exchange(signal) != 0) return;
  handle(SIGALRM, give_up);
  ::alarm(seconds_to_unwind);
}

/// nohup, for one, ignores a signal on our behalf.
bool is_ignored(int signal) {
  struct sigaction action {};
  return ::sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

void run_interruptibly(const std::function<void()>& work) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (!is_ignored(signal)) handle(signal, note_signal);
  }
  try {
    work();
  } catch (const std::exception&) {
    // Ctrl-C also stops whatever feeds us, so an error such as a cut input is only its echo.
    if (received == 0) throw;
    const char* cause = "interrupted by SIGINT";
    if (received == SIGTERM) cause = "interrupted by SIGTERM";
    if (received == SIGHUP) cause = "interrupted by SIGHUP";
    say(std::string(cause) + "; nothing was published, and any old index is untouched");
    end_by(received);
  }
}

void stop_if_interrupted() {
  if (received != 0) throw Interrupted();
}

}  // namespace sparsix::cli
