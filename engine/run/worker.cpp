#include "engine/run/worker.hpp"

#include <ranges>

#include <fmt/core.h>
#include <pthread.h>
#include <sched.h>
#include <sys/prctl.h>

namespace tactus::engine {

Worker::Worker(const std::string& name, const std::vector<Node*>& nodes, RunState& run)
    : run_(run), thread_(name, [&run] { run.supervisor.notify(); }) {
  for (Node* node : nodes) {
    node->assign(*this, seats_.size());
    seats_.push_back({node});
    if (is_relay(node->name())) parker_.linger();
  }
  owing_.reserve(seats_.size());
}

bool Worker::apply_scheduling() {
  prctl(PR_SET_TIMERSLACK, 1UL);  // The default lets each timer be 50 µs late.
  bool permitted = true;
  for (const Seat& seat : seats_) {
    const Scheduling& scheduling = seat.node->plan().spec.scheduling;
    if (scheduling.priority) {
      const sched_param parameters{*scheduling.priority};
      permitted = pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameters) == 0;
    }
    if (scheduling.cpu) {
      cpu_set_t cpus;
      CPU_ZERO(&cpus);
      if (*scheduling.cpu < CPU_SETSIZE) CPU_SET(*scheduling.cpu, &cpus);
      if (pthread_setaffinity_np(pthread_self(), sizeof cpus, &cpus) != 0) {
        run_.log.write(
            Severity::warning, seat.node->name(),
            fmt::format("cpu {} is not available here, so it runs on any", *scheduling.cpu));
      }
    }
  }
  return permitted;
}

void Worker::work() {
  now_ = run_.clock.now();
  while (run_.active) {
    if (!go_round()) sleep();
  }
  for (const Seat& seat : seats_) seat.node->issue_backlog();
}

bool Worker::go_round() {
  bool worked = false;
  for (const Seat& seat : seats_) {
    worked |= step(*seat.node);
    while (!owing_.empty()) {
      Seat& next = *owing_.back();
      if (--next.owed == 0) owing_.pop_back();
      worked |= step(*next.node);
    }
  }
  return worked;
}

void Worker::sleep() {
  Time due = forever;
  for (const Seat& seat : seats_) due = std::min(due, seat.node->due());
  parker_.park(run_.clock.when(due));
  now_ = run_.clock.now();
}

void Worker::announce(Stream& stream) {
  // Backwards, so that the first wire ends up on top of the stack.
  for (const Wire* wire : std::views::reverse(stream.waking)) {
    if (wire->cursor.flow() == Flow::halted) continue;
    Node& consumer = wire->to;
    auto& worker = static_cast<Worker&>(consumer.executor());
    if (&worker != this || wire->plan.feedback) {
      worker.parker_.notify_sample();
    } else if (Seat& seat = seats_[consumer.seat()]; seat.owed++ == 0) {
      owing_.push_back(&seat);
    }
  }
}

bool Worker::make_room(Stream& stream) {
  Node& node = stream.node;
  const std::uint64_t head = stream.buffer.published() + 1;
  const std::uint64_t half_free = head - (stream.buffer.capacity() + 1) / 2;
  while (Wire* holder = run_.may_hold() ? stream.holder(head) : nullptr) {
    holder->cursor.wake_producer_at(half_free);
    if (!holder->cursor.overfull(head)) continue;
    // A `fifo` reader looks for a waiting producer only before it sleeps, so it must go round
    // again.
    if (holder->cursor.reader() == Reader::fifo) holder->to.wake();
    node.inputs().offer_room();
    node.gauges.held_by.set(holder);
    if (seats_.size() > 1) return false;  // The way to room may lead through one of the others.
    node.gauges.state.set(NodeState::held);
    parker_.park_for_room();
    node.gauges.state.set(NodeState::running);
  }
  return true;
}

bool Worker::suspend(Node& /*node*/, Time deadline, int descriptor) {
  if (descriptor >= 0) return parker_.park_on_file(descriptor, run_.clock.when(deadline));
  parker_.park(run_.clock.when(deadline));
  return false;
}

}  // namespace tactus::engine
