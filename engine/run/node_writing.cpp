// The way of a sample from a component's write into its buffer.

#include <fmt/core.h>

#include "engine/run/node.hpp"

namespace tactus::engine {

inline Stream& Node::writable(std::size_t output) {
  Stream& stream = *streams_[output];
  if (stopped_writing_ || !in_call_) {
    detail::refuse(stream.name,
                   " was written outside a call, or in stop(); write last samples in drain()");
  }
  return stream;
}

inline Stream& Node::lender(std::size_t output) {
  if (backlog_.size() >= Buffer::max_capacity) {
    detail::refuse("one call wrote over ", std::to_string(Buffer::max_capacity),
                   " samples, more than can wait for room on a shared thread; give the component a "
                   "thread of its own");
  }
  return writable(output);
}

Slot& Node::borrow(std::size_t output, std::size_t element_count) {
  Stream& stream = lender(output);
  try {
    return stream.buffer.borrow(element_count);
  } catch (const Error& error) {
    detail::refuse("cannot write to ", stream.name, ": ", error.what());
  }
}

void Node::borrow_all(std::size_t output, std::span<TactusSample*> slots) {
  lender(output).buffer.borrow(slots);
}

void Node::discard(std::size_t output, Slot& slot) { streams_[output]->buffer.discard(slot); }

void Node::forward(std::size_t output, Slot& sample, Time timestamp) {
  Stream& stream = lender(output);
  const Type& type = stream.buffer.type();
  if (&sample.type() != &type && sample.type() != type) [[unlikely]] {
    throw Error(fmt::format("cannot forward {} to {}, which carries {}", sample.type().name(),
                            stream.name, type.name()));
  }
  publish(output, stream.buffer.borrow_like(sample),
          timestamp != no_time ? timestamp : Time{sample.timestamp});
}

/// Numbers and stamps a written sample. False if subsampling leaves it out.
[[gnu::always_inline]] inline bool Node::accept(Stream& stream, Slot& slot, Time timestamp) {
  ++writes_;
  if (relay_ == nullptr && !stream.buffer.admit(slot)) [[unlikely]] {
    note_left_out(stream);
    return false;
  }
  slot.timestamp = (timestamp != no_time ? timestamp : timestamp_).count();
  slot.order = run_.offline ? ++run_.writes : writes_;
  if (stream.plan.sample_size != 0) check_metadata(stream, slot);
  return true;
}

[[gnu::always_inline]] inline void Node::issue(Stream& stream, Slot& slot, Time issued) {
  if (relay_ == nullptr || Time{slot.issued} > issued) slot.issued = issued.count();
  if (Time{slot.timestamp} == no_time) slot.timestamp = slot.issued;
  stream.buffer.append(slot);
  stream.taps.observe(slot);
  report_rate(stream, stream.rate.observe(issued));
}

inline void Node::announce(Stream& stream) {
  if (stream.local) return stream.buffer.commit();
  executor_->announce(stream, !in_streak_);
}

void Node::publish(std::size_t output, Slot& slot, Time timestamp) {
  Stream& stream = writable(output);
  if (!accept(stream, slot, timestamp)) return;
  if (!in_group_) return issue_one(stream, slot);
  stream.group.push_back(&slot);
  if (stream.group.size() == stream.buffer.depth()) issue_groups();
}

[[gnu::noinline]] void Node::issue_one(Stream& stream, Slot& slot) {
  if (!backlog_.empty() || !(stream.has_room() || find_room(stream))) {
    backlog_.emplace_back(&stream, &slot);
    return;
  }
  issue(stream, slot, last_issue_ = clock_->now());
  announce(stream);
}

void Node::publish_all(std::size_t output, std::span<TactusSample* const> slots) {
  Stream& stream = writable(output);
  if (run_.offline || in_group_ || stream.plan.buffer.subsampling != 1 ||
      stream.plan.sample_size != 0) {
    for (TactusSample* slot : slots) publish(output, Slot::of(slot), Time{slot->timestamp});
    return;
  }
  std::uint64_t sequence = stream.buffer.admit(slots.size());
  std::uint64_t order = std::exchange(writes_, writes_ + slots.size());
  const TactusTime inherited = timestamp_.count();
  for (TactusSample* slot : slots) {
    slot->sequence = sequence++;
    Slot::of(slot).order = ++order;
    if (Time{slot->timestamp} == no_time) slot->timestamp = inherited;
  }
  issue_all(stream, slots);
}

void Node::issue_all(Stream& stream, std::span<TactusSample* const> slots) {
  while (!slots.empty() && backlog_.empty() && (stream.has_room() || find_room(stream))) {
    const auto fitting = slots.first(std::min<std::uint64_t>(
        {slots.size(), stream.room_until - stream.buffer.published(), stream.buffer.depth()}));
    slots = slots.subspan(fitting.size());
    const Time issued = last_issue_ = clock_->now();
    for (TactusSample* slot : fitting) {
      slot->issued = issued.count();
      if (Time{slot->timestamp} == no_time) slot->timestamp = issued.count();
    }
    stream.buffer.append(fitting);
    announce(stream);
    stream.taps.observe(fitting);
    report_rate(stream, stream.rate.observe(issued, fitting.size()));
  }
  for (TactusSample* slot : slots) backlog_.emplace_back(&stream, &Slot::of(slot));
}

/// Makes up for the fences that a streak leaves out.
void Node::announce_all() {
  for (const auto& stream : streams_) {
    if (!stream->local) executor_->announce(*stream, true);
  }
}

/// If true, the stream `has_room`.
bool Node::find_room(Stream& stream) {
  if (in_streak_) announce_all();
  if (!executor_->make_room(stream)) return false;
  std::uint64_t until = ~std::uint64_t{0};
  for (const Wire* wire : stream.guarded)
    until = std::min(until, wire->cursor.needs() + stream.buffer.nominal_capacity());
  stream.room_until = std::max(until, stream.buffer.published() + 1);
  return true;
}

Node::Step Node::issue_backlog() {
  const std::size_t before = backlog_issued_;
  last_issue_ = clock_->now();
  for (; backlog_issued_ < backlog_.size(); ++backlog_issued_) {
    const auto [stream, slot] = backlog_[backlog_issued_];
    if (!stream->has_room() && !find_room(*stream)) break;
    issue(*stream, *slot, last_issue_);
    announce(*stream);
  }
  gauges.issued_late.add(backlog_issued_ - before);
  if (backlog_issued_ < backlog_.size()) {
    if (gauges.state.get() != NodeState::held) resume_state_ = gauges.state.get();
    gauges.state.set(NodeState::held);
    return backlog_issued_ == before ? Step::idle : Step::timer;
  }
  backlog_.clear();
  backlog_issued_ = 0;
  if (gauges.state.get() == NodeState::held) gauges.state.set(resume_state_);
  if (ending_) end(*std::exchange(ending_, std::nullopt));
  return Step::timer;
}

[[gnu::noinline]] void Node::note_left_out(Stream& stream) {
  report_rate(stream, stream.rate.observe(now()));
}

[[gnu::noinline]] void Node::check_metadata(Stream& stream, const Slot& slot) {
  const std::size_t bytes = stream.buffer.bytes_of(slot);
  if (bytes <= stream.plan.sample_size || std::exchange(stream.oversize_reported, true)) return;
  run_.log.write(Severity::warning, stream.name,
                 fmt::format("a sample has {} bytes, more than its declared sample_size of {}",
                             bytes, stream.plan.sample_size));
}

void Node::warn_of_rate(Stream& stream, double measured) {
  run_.log.write(Severity::warning, stream.name,
                 fmt::format("runs at {:.4g} Hz, but is declared as {:g} Hz", measured,
                             stream.rate.nominal()));
}

}  // namespace tactus::engine
