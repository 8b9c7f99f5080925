#pragma once

#include <deque>
#include <mutex>

#include <tactus/ros/codec.hpp>
#include <tactus/run_view.hpp>
#include <tactus/sdk.hpp>

#include "endpoints.hpp"

namespace tactus::net {

/// What the components that receive have in common. Cyclone's threads queue the messages and wake
/// the component, which decodes them on its own thread.
class Receiving : public Component {
public:
  Output<Any> out{this, "out", "The samples, with the timestamps that they were sent with"};
  Property<std::int64_t> max_size{this,
                                  "max_size",
                                  64 << 20,
                                  "Larger samples are dropped; raise it if yours are larger",
                                  {.unit = "B", .min = 64, .max = largest_message, .fixed = true}};
  Counter malformed{this, "malformed", "Messages that made no valid sample", {.loss = true}};
  Counter oversized{this, "oversized", "Messages beyond 'max_size'", {.loss = true}};
  Counter overflowed{
      this, "overflowed", "Messages that came faster than the diagram took them", {.loss = true}};

  Trigger trigger() const override { return Trigger::any().as_source(); }
  void start() final;
  void process() final;
  void drain() final { process(); }
  void stop() final;

protected:
  /// Calls `listen` for each topic. The first is the one whose writers the user is told of.
  virtual void open() = 0;
  /// On one of Cyclone's threads, one call at a time. False discards the message.
  virtual bool admit(ByteSpan /*message*/) { return true; }
  /// Calls `emit`, or throws `Oversized` or `Error`.
  virtual void take(const RawMessage& message) = 0;

  /// In `configure`.
  void set_type(const TypePtr& type);
  void listen(const SharedDomain& domain, const Topic& topic);
  void emit(const ros::SampleView& sample);
  /// Counts a message, and gives the cause unless it is that of the last one.
  void drop(Counter& counter, const std::string& cause);
  std::string note_of(const RawMessage& message) const;
  std::size_t limit() const { return *max_size; }

private:
  void arrive(RawMessage message);
  std::optional<RawMessage> next();
  void look_for_writers();

  RunView run_{this};
  Matches told_;
  std::string cause_;
  std::mutex mutex_;  ///< Guards the queue and its size, and is held during `admit`.
  std::deque<RawMessage> queue_;
  std::size_t queued_bytes_ = 0;
  std::deque<RawReader> readers_;
};

}  // namespace tactus::net
