#include "cli/signals.hpp"

#include <array>
#include <csignal>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

namespace tactus::cli {
namespace {

std::array<int, 2> pipe_ends{-1, -1};

extern "C" void on_signal(int number) {
  const int saved = errno;
  post_event(number == SIGUSR1   ? Event::show_status
             : number == SIGPIPE ? Event::closed_pipe
                                 : Event::interrupt);
  errno = saved;
}

}  // namespace

void catch_signals() {
  if (pipe2(pipe_ends.data(), O_CLOEXEC | O_NONBLOCK) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot catch signals");
  }
  struct sigaction action{};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGPIPE, SIGUSR1}) sigaction(number, &action, nullptr);
  struct sigaction hangup{};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);  // Else nohup is in use.
}

void post_event(Event event) {
  // A full pipe holds events enough to wake the reader.
  [[maybe_unused]] const ssize_t written = write(pipe_ends[1], &event, 1);
}

Event next_event(std::chrono::milliseconds timeout) {
  pollfd file{pipe_ends[0], POLLIN, 0};
  poll(&file, 1, static_cast<int>(timeout.count()));
  Event event{};
  return read(pipe_ends[0], &event, 1) == 1 ? event : Event::none;
}

}  // namespace tactus::cli
