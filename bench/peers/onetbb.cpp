// oneTBB's flow graph. A limiter_node bounds what is under way, as its guide advises. Messages may
// come out of order; it is spared the sequencer_node that would mend that.

#include <deque>

#include <oneapi/tbb/flow_graph.h>
#include <oneapi/tbb/global_control.h>

#include "job.hpp"

namespace {

namespace flow = oneapi::tbb::flow;
using bench::Job;
using bench::Message;

template <class Policy>
struct Pipeline {
  using Stage = flow::function_node<Message, Message, Policy>;
  using Sink = flow::function_node<Message, flow::continue_msg, Policy>;

  explicit Pipeline(const Job& job) {
    const bool fan = job.shape == "fan";
    // Only a body that is noexcept is run in the lightweight way.
    while (!fan && stages.size() < Job::stages) {
      stages.emplace_back(graph, flow::serial, [](const Message& it) noexcept { return it; });
      if (stages.size() > 1) make_edge(stages[stages.size() - 2], stages.back());
    }
    while (sinks.size() < (fan ? Job::readers : 1)) {
      bench::Tally& tally = tallies.emplace_back(job.paced());
      sinks.emplace_back(graph, flow::serial, [&tally](const Message& message) noexcept {
        tally.take(message);
        return flow::continue_msg{};
      });
    }
    if (!fan) make_edge(stages.back(), sinks.back());
  }

  flow::graph graph;
  std::deque<bench::Tally> tallies;
  std::deque<Stage> stages;
  std::deque<Sink> sinks;
};

template <class Policy>
void push(const Job& job) {
  Pipeline<Policy> line{job};
  job.feed([&](const Message& message) { line.stages.front().try_put(message); });
  line.graph.wait_for_all();
}

void pull(const Job& job) {
  Pipeline<flow::queueing> line{job};
  bench::Feed feed{job.seconds, false};
  flow::input_node<Message> source{line.graph, [&](oneapi::tbb::flow_control& control) {
                                     if (!feed.done()) return feed.next();
                                     control.stop();
                                     return Message{};
                                   }};
  flow::limiter_node<Message> limiter{line.graph, job.buffer * (line.stages.size() + 1)};
  flow::continue_node<flow::continue_msg, flow::lightweight> all_read{
      line.graph, [](flow::continue_msg) noexcept {}};
  make_edge(source, limiter);
  if (!line.stages.empty()) make_edge(limiter, line.stages.front());
  for (auto& sink : line.sinks) {
    if (line.stages.empty()) make_edge(limiter, sink);
    make_edge(sink, all_read);
  }
  make_edge(all_read, limiter.decrementer());
  source.activate();
  line.graph.wait_for_all();
}

}  // namespace

int main(int count, char** words) {
  const Job job{{words, words + count}};
  if (job.shape == "one_thread") {
    using oneapi::tbb::global_control;
    const global_control one{global_control::max_allowed_parallelism, 1};
    push<flow::lightweight>(job);
  } else if (job.paced()) {
    push<flow::queueing>(job);
  } else {
    pull(job);
  }
}
