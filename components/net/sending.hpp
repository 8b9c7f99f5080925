#pragma once

#include <tactus/ros/codec.hpp>
#include <tactus/sdk.hpp>

#include "endpoints.hpp"

namespace tactus::net {

/// What the components that send have in common. Nothing tells them of a stop, so each of their
/// waits ends before the engine's patience does.
class Sending : public Component {
public:
  Input<Any> in{this, "in", "The samples to send"};
  Property<Duration> wait{
      this,
      "wait",
      {},
      "At the start, wait up to this long for the other side, so that it gets the first samples",
      {.min = 0, .max = 4, .fixed = true}};
  Counter unheard{this, "unheard", "Samples that came while nobody listened", {.loss = true}};
  Counter unsent{this, "unsent", "Samples that could not be sent", {.loss = true}};

protected:
  virtual Matches listeners() const = 0;

  void await_listener();
  /// Tells the user of any change.
  Matches look_for_listeners();
  ros::SampleView sample() const;
  /// Waits for room, unless that was in vain the last time.
  bool send(const RawWriter& writer, RawParts parts);
  void give_up(const std::string& cause);
  void flush(const RawWriter& writer);

private:
  Matches told_;
  bool congested_ = false;
  std::string cause_;
};

}  // namespace tactus::net
