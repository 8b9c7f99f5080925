#pragma once

#include <cstdlib>
#include <span>
#include <string>

#include <sys/prctl.h>

#include "../workload.hpp"

namespace bench {

/// A peer's command line: `chain`, `fan` or `one_thread`, buffer size, rate in Hz or 0, seconds.
struct Job {
  static constexpr std::size_t stages = 3;
  static constexpr std::size_t readers = 8;

  explicit Job(std::span<char*> words) {
    if (words.size() != 5) {
      std::fputs("usage: PEER chain|fan|one_thread BUFFER HERTZ SECONDS\n", stderr);
      std::exit(2);
    }
    shape = words[1];
    buffer = std::strtoul(words[2], nullptr, 10);
    hertz = std::strtod(words[3], nullptr);
    seconds = std::strtod(words[4], nullptr);
    prctl(PR_SET_TIMERSLACK, 1UL);  // As Tactus's threads have it.
  }

  bool paced() const { return hertz > 0; }

  /// Hands all messages to `send`, at the job's rate.
  template <class Send>
  void feed(Send send) const {
    Feed feed{seconds, paced()};
    for (std::int64_t due = read_clock(); !feed.done(); send(feed.next())) {
      if (!paced()) continue;
      due += static_cast<std::int64_t>(1e9 / hertz);
      const timespec until{due / 1'000'000'000, due % 1'000'000'000};
      clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, nullptr);
    }
  }

  std::string shape;
  std::size_t buffer = 0;
  double hertz = 0;
  double seconds = 0;
};

/// A thread's work at the end of a wire, for peers whose `receive` blocks.
template <class Receive>
void tally_all(const Job& job, Receive receive) {
  for (Tally tally{job.paced()}; !tally.done();) tally.take(receive());
}

/// The same in the middle of a chain.
template <class Receive, class Send>
void pass_all_on(Receive receive, Send send) {
  for (Message message; message.total == 0; send(message)) message = receive();
}

}  // namespace bench
