#pragma once

#include <chrono>

namespace tactus::cli {

enum class Event : char { none, ended, interrupt, closed_pipe, show_status, input };

/// Turns SIGINT, SIGTERM, SIGHUP, SIGPIPE and SIGUSR1 into events, for the rest of the process.
void catch_signals();
/// Whether SIGINT, SIGTERM or SIGHUP has come. Any thread.
bool was_interrupted();
/// Any thread.
void post_event(Event event);
/// `Event::none` on a time-out. A negative `timeout` waits for ever.
/// `Event::input`, if asked for, says that standard input can be read.
Event next_event(std::chrono::milliseconds timeout, bool watch_input);

}  // namespace tactus::cli
