#pragma once

#include <functional>

namespace sparsix::cli {

/// Runs `work`. After SIGINT, SIGTERM or SIGHUP it lets the work unwind and so remove its temporary files,
/// says what happened, and ends the process by that signal, as a shell expects. Work that does not reach
/// stop_if_interrupted() within a few seconds is ended where it stands.
void run_interruptibly(const std::function<void()>& work);

/// Throws if one of those signals has come.
void stop_if_interrupted();

}  // namespace sparsix::cli
