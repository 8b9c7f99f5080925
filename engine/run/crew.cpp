#include "engine/run/crew.hpp"

#include <map>

#include "engine/run/simulator.hpp"
#include "engine/run/worker.hpp"

namespace tactus::engine {

using namespace std::chrono_literals;

Crew::Crew(Graph& graph, Transport& transport, Cycles& cycles, Watchdog& watchdog, RunState& run)
    : graph_(graph), watchdog_(watchdog), run_(run) {
  if (run.offline) {
    executors_.push_back(std::make_unique<Simulator>(graph, transport, cycles, run));
    return;
  }
  std::map<std::string, std::vector<Node*>> shared;
  for (Node* node : graph.by_rank()) {
    if (const std::string& thread = node->plan().spec.scheduling.thread; !thread.empty()) {
      shared[thread].push_back(node);
    } else {
      executors_.push_back(std::make_unique<Worker>(node->name(), std::vector{node}, run));
    }
  }
  for (const auto& [name, nodes] : shared)
    executors_.push_back(std::make_unique<Worker>(name, nodes, run));
  for (const auto& executor : executors_) static_cast<Worker&>(*executor).meet_readers();
  Parker::prepare_for(executors_.size());
}

void Crew::prepare() {
  if (run_.offline) return;
  bool refused = false;
  for (const auto& executor : executors_) {
    executor->thread().post(
        [&] { refused |= !static_cast<Worker&>(*executor).apply_scheduling(); });
    await(*executor, executor->thread(), false);
  }
  if (refused) {
    run_.log.write(Severity::warning, {},
                   "real-time priority is not permitted, so all threads run at normal "
                   "priority; raise the rtprio limit (ulimit -r) or grant CAP_SYS_NICE");
  }
}

void Crew::call(Node& node, std::function<void(Node&)> hook, bool urgent) {
  if (given_up_.contains(&node.executor())) return;
  TaskThread& thread = node.executor().thread_of(node);
  thread.post([&node, hook = std::move(hook)] { hook(node); });
  await(node.executor(), thread, urgent);
}

void Crew::activate() {
  watchdog_.relax();
  run_.active = true;
  for (const auto& executor : executors_) {
    if (!given_up_.contains(executor.get()))
      executor->thread().post([&worker = *executor] { worker.work(); });
  }
}

void Crew::deactivate() {
  run_.request_rest();
  graph_.wake_all();
  for (const auto& executor : executors_) await(*executor, executor->thread(), true);
}

void Crew::await(const Executor& executor, const TaskThread& thread, bool urgent) {
  constexpr auto patience = 10ms;  // Most tasks are over long before anyone needs to look.
  Steady::time_point next_look = Steady::now() + patience;
  while (!thread.idle() && !given_up_.contains(&executor)) {
    run_.supervisor.park(next_look);
    if (Steady::now() < next_look) continue;
    if (urgent || run_.stopping) hurry();
    next_look = Steady::now() + patience;
  }
}

void Crew::hurry() {
  for (Node* node : graph_.by_rank()) node->interrupt();
  for (const Node* stuck : watchdog_.find_stuck()) {
    given_up_.insert(&stuck->executor());
    for (Node* node : graph_.by_rank()) {
      if (&node->executor() == &stuck->executor()) node->abandon();
    }
  }
}

bool Crew::has_stuck_thread() const {
  return std::ranges::any_of(graph_.by_rank(), [this](const Node* node) {
    Executor& executor = node->executor();
    return given_up_.contains(&executor) &&
           !(executor.thread().idle() && executor.thread_of(*node).idle());
  });
}

}  // namespace tactus::engine
