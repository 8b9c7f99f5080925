#include "receiving.hpp"

#include <fmt/core.h>

#include "sample_codec.hpp"

namespace tactus::net {
namespace {

/// A message is queued while less than this waits.
constexpr std::size_t queue_bytes = std::size_t{64} << 20;

std::size_t cost_of(const RawMessage& message) {
  constexpr std::size_t bookkeeping = 128;
  return message.bytes().size() + bookkeeping;
}

}  // namespace

void Receiving::start() {
  if (run_.offline()) {
    throw Error(
        "it receives from the network, which an offline run cannot wait for; run live, or "
        "--replay a recording");
  }
  told_ = {};
  try {
    open();
  } catch (...) {
    stop();
    throw;
  }
}

void Receiving::process() {
  look_for_writers();
  // A flood must not keep the call from returning.
  for (int taken = 0; taken < 256; ++taken) {
    const std::optional<RawMessage> message = next();
    if (!message) return;
    try {
      take(*message);
    } catch (const Oversized& error) {
      drop(oversized, error.what() + std::string{"; see 'max_size'"});
    } catch (const Error& error) {
      drop(malformed, error.what());
    }
  }
  wake();
}

void Receiving::stop() {
  readers_.clear();
  while (next()) ++overflowed;
}

void Receiving::set_type(const TypePtr& type) {
  out.set_type(type);
  // What was held up behind a lost packet comes all at once.
  if (type->elements() == nullptr && type->size() <= 4096) out.options().buffer = 1024;
}

void Receiving::listen(const SharedDomain& domain, const Topic& topic) {
  readers_.emplace_back(
      domain, topic,
      RawReader::Handlers{[this](RawMessage message) { arrive(std::move(message)); },
                          [this] { wake(); }});
}

void Receiving::emit(const ros::SampleView& sample) {
  const std::size_t element_bytes = sample.element_count * out.type()->element_size();
  if (element_bytes > limit()) throw Oversized(element_bytes, limit());
  out.write_bytes(sample.data, sample.elements, sample.element_count, sample.timestamp);
}

void Receiving::drop(Counter& counter, const std::string& cause) {
  ++counter;
  if (std::exchange(cause_, cause) != cause) warn("a message was dropped: " + cause);
}

std::string Receiving::note_of(const RawMessage& message) const {
  std::string note;
  for (const RawReader& reader : readers_) note += reader.note_of(message.writer());
  return note;
}

void Receiving::arrive(RawMessage message) {
  {
    const std::lock_guard lock{mutex_};
    if (!admit(message.bytes())) return;
    if (queued_bytes_ >= queue_bytes) return ++overflowed;
    queued_bytes_ += cost_of(message);
    queue_.push_back(std::move(message));
  }
  wake();
}

std::optional<RawMessage> Receiving::next() {
  const std::lock_guard lock{mutex_};
  if (queue_.empty()) return std::nullopt;
  RawMessage message = std::move(queue_.front());
  queue_.pop_front();
  queued_bytes_ -= cost_of(message);
  return message;
}

void Receiving::look_for_writers() {
  const Matches matches = readers_.front().writers();
  if (matches.now != told_.now) inform(fmt::format("senders: {}", matches.now));
  if (matches.refused != told_.refused)
    warn("a publisher offers less than this 'qos' asks for, and is not heard; set sensor_data");
  told_ = matches;
}

}  // namespace tactus::net
