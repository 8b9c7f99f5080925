#pragma once

#include <deque>
#include <thread>

#include "job.hpp"

namespace bench {

/// Runs the job with a thread for each part, joined by queues that have `push` and `pop`.
template <class Queue>
void run_on_queues(const Job& job) {
  const bool fan = job.shape == "fan";
  std::deque<Queue> queues;
  while (queues.size() < (fan ? Job::readers : Job::stages + 1)) queues.emplace_back(job.buffer);
  std::vector<std::jthread> threads;
  for (std::size_t i = 0; i < queues.size(); ++i) {
    const auto receive = [&queues, i] { return queues[i].pop(); };
    const auto send = [&queues, i](const Message& message) { queues[i + 1].push(message); };
    if (fan || i == Job::stages) {
      threads.emplace_back([&job, receive] { tally_all(job, receive); });
    } else {
      threads.emplace_back([receive, send] { pass_all_on(receive, send); });
    }
  }
  job.feed([&](const Message& message) {
    for (std::size_t i = 0; i < (fan ? queues.size() : 1); ++i) queues[i].push(message);
  });
}

}  // namespace bench
