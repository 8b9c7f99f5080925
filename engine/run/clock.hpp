#pragma once

#include <algorithm>
#include <mutex>
#include <optional>

#include <tactus/time.hpp>

#include "engine/buffer/gauge.hpp"
#include "engine/run/parker.hpp"

namespace tactus::engine {

/// A clock that follows readings from outside without ever running backwards: it makes up for an
/// error by running fast or slow, and steps only forwards, when it is far behind.
class SteeredTime {
public:
  SteeredTime(Time reading, Steady::time_point at) : base_(reading), anchor_(at) {}

  Time at(Steady::time_point instant) const;
  void steer(Time reading, Steady::time_point instant);

private:
  Time base_;
  Steady::time_point anchor_;
  Duration error_{};  ///< To be made up for, evenly, within `span_` of the anchor.
  Duration span_{1};
};

/// The diagram's clock. It is held (offline, and between the phases of a run), runs at a speed, or
/// follows a component. Any thread reads it; it is set only while no component is running.
class Clock {
public:
  explicit Clock(double speed) : speed_(speed), slowness_(1 / speed) {}

  Time now() const {
    const Mode mode = mode_.get();
    if (mode == Mode::held) return base_.get();
    if (mode == Mode::following) [[unlikely]]
      return followed_now();
    const Duration passed = Steady::now() - anchor_.get();
    return speed_ == 1 ? base_.get() + passed : saturating_add(base_.get(), scaled(passed, speed_));
  }

  /// When to look again for `time` to have come.
  Steady::time_point when(Time time) const;
  /// How long a span of this clock takes in the real world.
  Duration real(Duration span) const { return speed_ == 1 ? span : scaled(span, slowness_); }

  void hold(Time time) {
    base_.set(time);
    mode_.set(Mode::held);
  }
  void run_from(Time time);

  /// Any thread. Before `follow`, the reading is only remembered.
  void take_reading(Time reading);
  bool has_reading() const;
  /// Steps to the readings, and follows them from now on.
  void follow() { mode_.set(Mode::following); }
  bool following() const { return mode_.get() == Mode::following; }

  static Time utc() { return std::chrono::system_clock::now().time_since_epoch(); }

private:
  enum class Mode : std::uint8_t { held, running, following };

  static Duration scaled(Duration span, double factor) {
    constexpr double limit = 4e18;  // Sums of two still fit.
    return Duration{static_cast<std::int64_t>(
        std::clamp(static_cast<double>(span.count()) * factor, -limit, limit))};
  }
  Time followed_now() const;

  double speed_;
  double slowness_;
  Gauge<Mode> mode_{Mode::held};
  Gauge<Time> base_;
  Gauge<Steady::time_point> anchor_;

  // The real clock is read under the lock, so no thread can see an earlier time than another did.
  mutable std::mutex mutex_;
  std::optional<SteeredTime> steered_;
};

}  // namespace tactus::engine
