#include "engine/run/simulator.hpp"

#include <fmt/core.h>

#include "engine/run/explain.hpp"

namespace tactus::engine {

Simulator::Simulator(Graph& graph, Transport& transport, Cycles& cycles, RunState& run)
    : graph_(graph),
      transport_(transport),
      agenda_(transport.agenda()),
      cycles_(cycles),
      run_(run),
      clock_(run.clock),
      thread_("offline", [&run] { run.supervisor.notify(); }) {
  wakes_.reserve(graph.nodes().size());
  for (Node* node : graph.by_rank()) {
    node->assign(*this, seats_.size(), clock_);
    Seat& seat = seats_.emplace_back(Seat{node});
    if (node->inputs().kind() == TriggerKind::own_loop) {
      seat.coroutine =
          std::make_unique<Coroutine>(node->name(), [&run] { run.supervisor.notify(); });
    }
  }
}

TaskThread& Simulator::thread_of(const Node& node) {
  Seat& seat = seats_[node.seat()];
  return seat.coroutine ? seat.coroutine->thread() : thread_;
}

Time Simulator::Seat::due() const { return suspended() ? wait_deadline : node->due(); }

void Simulator::work() {
  now_ = run_.clock.now();
  timers_ = {};
  for (Seat& seat : seats_) {
    seat.timer = forever;
    enqueue(seat.node->seat(), false);
  }
  carry_out_agenda();
  while (run_.active && run_.unfinished != 0) {
    run_instant();
    if (!run_.active || run_.unfinished == 0) break;
    cycles_.cut_settled();
    if (!has_wakes_ && !advance()) end_standstill();
  }
  // Only a rest leaves calls under way. With the run inactive, their waits return at once.
  for (Seat& seat : seats_) {
    while (seat.suspended()) seat.coroutine->resume();
    if (seat.node->state() == NodeState::held) seat.node->gauges.state.set(NodeState::waiting);
  }
}

void Simulator::enqueue(std::size_t rank, bool next_microstep) {
  const bool passed = current_rank_ && rank <= *current_rank_;
  const std::size_t parity = next_microstep || passed ? 1 - parity_ : parity_;
  if (!std::exchange(seats_[rank].queued[parity], true)) ready_[parity].push(rank);
}

void Simulator::wake(Node& node) {
  const std::lock_guard lock{wakes_mutex_};
  if (!std::exchange(seats_[node.seat()].woken, true)) wakes_.push_back(node.seat());
  has_wakes_ = true;
  run_.simulator.notify();
}

void Simulator::collect_wakes() {
  if (run_.stopping && !std::exchange(stop_announced_, true)) graph_.wake_all();
  if (!has_wakes_) return;
  const std::lock_guard lock{wakes_mutex_};
  for (const std::size_t rank : wakes_) {
    seats_[rank].woken = false;
    enqueue(rank, false);
  }
  wakes_.clear();
  has_wakes_ = false;
}

void Simulator::announce(Stream& stream, bool /*sure*/) {
  stream.buffer.commit();
  for (const Wire* wire : stream.waking) {
    if (wire->cursor.flow() == Flow::halted) continue;
    enqueue(wire->to.seat(), wire->plan.feedback);
    if (wire->plan.feedback) fed_back_ = wire;
  }
}

void Simulator::run_instant() {
  feedback_steps_ = timer_steps_ = 0;
  for (collect_wakes(); run_.active && (!ready_[0].empty() || !ready_[1].empty());
       parity_ = 1 - parity_) {
    while (run_.active && !ready_[parity_].empty()) {
      current_rank_ = ready_[parity_].top();
      ready_[parity_].pop();
      Seat& seat = seats_[*current_rank_];
      seat.queued[parity_] = false;
      run_seat(seat);
      set_timer(seat);
      collect_wakes();
    }
    current_rank_.reset();
    const Wire* wire = std::exchange(fed_back_, nullptr);
    if (wire != nullptr && ++feedback_steps_ == max_feedback_steps) {
      run_.fail(wire->name(),
                "this feedback loop went round a million times without time passing; put a "
                "core.delay in it, or give the wire the sampling reader");
    }
  }
}

void Simulator::run_seat(Seat& seat) {
  Node& node = *seat.node;
  if (seat.suspended()) {
    seat.coroutine->resume();
    if (!seat.suspended()) enqueue(node.seat(), true);
    return;
  }
  while (!(has_grown_ && hold_if_overfull(node))) {
    const Node::Step made = step(seat);
    if (made == Node::Step::idle || seat.suspended()) return;
    if (made == Node::Step::timer && node.plan().source) feedback_steps_ = 0;
    if (made == Node::Step::timer) count_timer_step(node);
    // What it wrote goes downstream before it is called for the same instant again.
    const bool again =
        made == Node::Step::timer && (node.due() <= now_ || run_.stopping || node.call_requested());
    if (again || seat.queued[1 - parity_] || !run_.active) return enqueue(node.seat(), true);
    if (!has_grown_ && !seat.coroutine && node.settle(now_)) return;
  }
  if (!seat.coroutine) node.attend();
}

void Simulator::count_timer_step(const Node& node) {
  if (node.role() == Role::file_source) {
    timer_steps_ = 0;
  } else if (node.due() <= now_ && ++timer_steps_ == max_feedback_steps) {
    run_.fail(node.name(),
              "its timer fired a million times without time passing; wake_at() takes a time on "
              "the clock, and wake_after() a delay");
  }
}

Node::Step Simulator::step(Seat& seat) {
  if (!seat.coroutine) return seat.node->step(now_);
  seat.coroutine->begin([&seat, now = now_]() mutable { seat.last_step = seat.node->step(now); });
  return seat.suspended() ? Node::Step::timer : seat.last_step;
}

/// A call cannot wait for room here, so its buffer has grown instead; the node does its waiting
/// now.
bool Simulator::hold_if_overfull(Node& node) {
  const NodeState state = node.state();
  if (state != NodeState::waiting && state != NodeState::held) return false;
  for (const auto& stream : node.streams()) {
    const Buffer& buffer = stream->buffer;
    if (buffer.capacity() == buffer.nominal_capacity() || !run_.may_hold()) continue;
    if (Wire* holder = stream->holder(buffer.published())) {
      holder->cursor.wake_producer_at(buffer.published() - buffer.nominal_capacity());
      node.inputs().offer_room();
      node.gauges.held_by.set(holder);
      node.gauges.state.set(NodeState::held);
      return true;
    }
  }
  if (state == NodeState::held) node.gauges.state.set(NodeState::waiting);
  return false;
}

bool Simulator::make_room(Stream& stream) {
  if (seats_[stream.node.seat()].suspended()) wait_for_room(stream);
  Buffer& buffer = stream.buffer;
  for (const Wire* wire : stream.guarded) {
    if (buffer.published() - wire->cursor.needs() < wire->cursor.reach()) continue;
    // A reader that has had its turn since, and left the sample unread, would lose it live too.
    const bool lossless = wire->cursor.reader() == Reader::never_skipping;
    constexpr std::size_t most_awaiting = 65536;  // The partner may never come.
    const bool awaits_partner = wire->to.inputs().kind() == TriggerKind::synchronized &&
                                wire->cursor.flow() == Flow::open &&
                                wire->cursor.reach() < most_awaiting;
    if (!lossless && !awaits_partner && buffer.issued_before_head(wire->cursor.reach()) != now_)
      continue;
    const std::size_t reach = wire->cursor.reach();
    while (wire->cursor.reach() == reach && buffer.grow()) has_grown_ = true;
    if (wire->cursor.reach() > reach) continue;
    if (lossless) {
      throw Error(
          fmt::format("one call wrote more to {} than an offline buffer can hold ({} samples); "
                      "spread them over several calls",
                      stream.name, buffer.capacity()));
    }
  }
  return true;
}

/// An own loop may write for ever without returning, but it can be suspended.
void Simulator::wait_for_room(Stream& stream) {
  const Buffer& buffer = stream.buffer;
  Node& node = stream.node;
  const std::uint64_t head = buffer.published() + 1;
  const bool full = std::ranges::any_of(
      stream.guarded, [&](const Wire* wire) { return wire->cursor.overfull(head); });
  if (full && buffer.issued_before_head(buffer.nominal_capacity()) == now_)
    suspend(node, saturating_add(now_, Duration{1}), -1);
  for (Wire* holder = stream.holder(head); holder != nullptr && run_.may_hold();
       holder = stream.holder(head)) {
    holder->cursor.wake_producer_at(head - buffer.nominal_capacity());
    node.inputs().offer_room();
    node.gauges.held_by.set(holder);
    node.gauges.state.set(NodeState::held);
    suspend(node, forever, -1);
    node.gauges.state.set(NodeState::running);
  }
}

bool Simulator::suspend(Node& node, Time deadline, int /*descriptor*/) {
  Seat& seat = seats_[node.seat()];
  seat.wait_deadline = deadline;
  seat.coroutine->yield();
  return false;
}

void Simulator::set_timer(Seat& seat) {
  const Time due = seat.due();
  if (due <= now_) {
    enqueue(seat.node->seat(), true);
  } else if (due < seat.timer) {  // A later time is looked at when the earlier entry comes up.
    seat.timer = due;
    timers_.emplace(due, seat.node->seat());
  }
}

/// Clears outdated entries off the top.
Time Simulator::next_timer() {
  while (!timers_.empty()) {
    const auto [time, rank] = timers_.top();
    Seat& seat = seats_[rank];
    if (seat.timer == time && seat.due() == time) return time;
    timers_.pop();
    if (seat.timer != time) continue;
    seat.timer = forever;
    if (seat.due() > now_) set_timer(seat);
  }
  return forever;
}

/// Jumps to the next event, or waits a while for the pace to get there. False if there is none.
bool Simulator::advance() {
  const Time next = std::min(next_timer(), run_.stopping ? forever : agenda_.next_time());
  if (next == forever && (run_.stopping || !transport_.paused())) return false;
  if (!run_.stopping && (next == forever || next > run_.pace.now())) {
    run_.simulator.park(run_.pace.when(next));
    return true;
  }
  now_ = std::max(now_, next);
  run_.clock.move_to(now_);
  while (!timers_.empty() && timers_.top().first <= now_ && next_timer() <= now_) {
    const std::size_t rank = timers_.top().second;
    timers_.pop();
    seats_[rank].timer = forever;
    enqueue(rank, false);
  }
  carry_out_agenda();
  return true;
}

/// Commands come before all else at their instant.
void Simulator::carry_out_agenda() {
  if (agenda_.next_time() > now_) return;
  while (run_.active && !run_.stopping && agenda_.next_time() <= now_)
    transport_.carry_out(agenda_.pop());
  for (Seat& seat : seats_) {
    if (!seat.coroutine) {
      seat.node->attend();
    } else if (!seat.suspended()) {
      seat.coroutine->begin([&seat] { seat.node->attend(); });
    }
  }
}

/// No event is left, yet some components have not ended.
void Simulator::end_standstill() {
  if (const std::optional<std::string> cycle = find_deadlock(graph_); cycle && !run_.deadlocked) {
    run_.deadlocked = true;
    run_.fail({}, *cycle);
    graph_.wake_all();
  } else if (!stop_announced_) {
    run_.request_stop();  // They wait for a blocked wire, or for the outside world.
  } else {
    run_.fail({}, "the diagram has come to a standstill while stopping");
    for (Node* node : graph_.by_rank()) node->abandon();
  }
}

}  // namespace tactus::engine
