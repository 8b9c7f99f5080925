// The way of a sample from a component's write into its buffer.

#include <fmt/core.h>

#include "engine/run/node.hpp"

namespace tactus::engine {

Stream& Node::writable(std::size_t output) {
  Stream& stream = *streams_[output];
  if (stopped_writing_ || !in_call_) [[unlikely]] {
    throw Error(stream.name +
                " was written outside a call, or in stop(); write last samples in drain()");
  }
  return stream;
}

Slot& Node::borrow(std::size_t output, std::size_t element_count) {
  Stream& stream = writable(output);
  try {
    return stream.buffer.borrow(element_count);
  } catch (const Error& error) {
    throw Error(fmt::format("cannot write to {}: {}", stream.name, error.what()));
  }
}

void Node::discard(std::size_t output, Slot& slot) { streams_[output]->buffer.discard(slot); }

void Node::forward(std::size_t output, Slot& sample, Time timestamp) {
  Stream& stream = writable(output);
  const Type& type = stream.buffer.type();
  if (sample.type != &type && *sample.type != type) [[unlikely]] {
    throw Error(fmt::format("cannot forward {} to {}, which carries {}", sample.type->name(),
                            stream.name, type.name()));
  }
  publish(output, stream.buffer.borrow_like(sample),
          timestamp != no_time ? timestamp : Time{sample.timestamp});
}

void Node::publish(std::size_t output, Slot& slot, Time timestamp) {
  Stream& stream = writable(output);
  ++writes_;
  if (relay_ == nullptr && !stream.buffer.admit(slot))
    return report_rate(stream, stream.rate.observe(now()));
  slot.timestamp = (timestamp != no_time ? timestamp : timestamp_).count();
  slot.order = run_.offline ? ++run_.writes : writes_;
  if (stream.plan.sample_size != 0) check_metadata(stream, slot);
  if (backlog_.empty() && find_room(stream)) [[likely]] {
    issue(stream, slot);
  } else {
    defer(stream, slot);
  }
}

bool Node::find_room(Stream& stream) {
  if (stream.buffer.published() < stream.room_until) [[likely]]
    return true;
  if (!executor_->make_room(stream)) return false;
  stream.room_until = ~std::uint64_t{0};
  for (const Wire* wire : stream.guarded) {
    stream.room_until =
        std::min(stream.room_until, wire->cursor.needs() + stream.buffer.nominal_capacity());
  }
  return true;
}

void Node::issue(Stream& stream, Slot& slot) {
  const Time issued = now();
  if (relay_ == nullptr || Time{slot.issued} > issued) slot.issued = issued.count();
  if (Time{slot.timestamp} == no_time) slot.timestamp = slot.issued;
  stream.buffer.publish(slot);
  executor_->announce(stream);
  stream.taps.observe(slot);  // Only this thread could overwrite it.
  report_rate(stream, stream.rate.observe(issued));
}

void Node::defer(Stream& stream, Slot& slot) {
  if (backlog_.size() == Buffer::max_capacity) {
    stream.buffer.discard(slot);
    throw Error(fmt::format(
        "one call wrote over {} samples, more than can wait for room on a shared thread; "
        "give the component a thread of its own",
        Buffer::max_capacity));
  }
  backlog_.emplace_back(&stream, &slot);
}

Node::Step Node::issue_backlog() {
  const std::size_t before = backlog_issued_;
  for (; backlog_issued_ < backlog_.size(); ++backlog_issued_) {
    const auto [stream, slot] = backlog_[backlog_issued_];
    if (!find_room(*stream)) {
      if (gauges.state.get() != NodeState::held) resume_state_ = gauges.state.get();
      gauges.state.set(NodeState::held);
      return backlog_issued_ == before ? Step::idle : Step::timer;
    }
    issue(*stream, *slot);
    gauges.issued_late.add(1);
  }
  backlog_.clear();
  backlog_issued_ = 0;
  if (gauges.state.get() == NodeState::held) gauges.state.set(resume_state_);
  if (ending_) end(*std::exchange(ending_, std::nullopt));
  return Step::timer;
}

void Node::check_metadata(Stream& stream, const Slot& slot) {
  const std::size_t bytes = stream.buffer.bytes_of(slot);
  if (bytes <= stream.plan.sample_size || std::exchange(stream.oversize_reported, true)) return;
  run_.log.write(Severity::warning, stream.name,
                 fmt::format("a sample has {} bytes, more than its declared sample_size of {}",
                             bytes, stream.plan.sample_size));
}

void Node::report_rate(Stream& stream, std::optional<double> measured) {
  if (!measured) [[likely]]
    return;
  run_.log.write(Severity::warning, stream.name,
                 fmt::format("runs at {:.4g} Hz, but is declared as {:g} Hz", *measured,
                             stream.rate.nominal()));
}

}  // namespace tactus::engine
