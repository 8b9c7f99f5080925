#include "engine/run/clock.hpp"

namespace tactus::engine {

using namespace std::chrono_literals;

Time SteeredTime::at(Steady::time_point instant) const {
  const Duration passed = instant - anchor_;
  const double part = std::min(to_seconds(passed) / to_seconds(span_), 1.0);
  return base_ + passed + from_seconds(to_seconds(error_) * part);
}

void SteeredTime::steer(Time reading, Steady::time_point instant) {
  constexpr Duration settling_time = 1s;
  constexpr Duration far = 1s;
  const Time shown = at(instant);
  const bool far_behind = reading > saturating_add(shown, far);
  base_ = far_behind ? reading : shown;
  anchor_ = instant;
  // A wild reading is bounded here, and the next good one takes its place.
  error_ = std::max(reading, saturating_add(base_, -1h)) - base_;
  span_ = std::max(settling_time, 2 * std::chrono::abs(error_));  // Never under half speed.
}

Steady::time_point Clock::when(Time time) const {
  if (time == forever) return never;
  if (following()) {
    // A later reading may speed the clock up, to one and a half times at most.
    const Time present = now();
    return Steady::now() + (std::clamp(time, present, present + 1s) - present) * 2 / 3 + 1us;
  }
  const Time base = base_.get();
  constexpr Duration century = 24h * 365 * 100;
  const Duration span = std::clamp(time, base, saturating_add(base, century)) - base;
  return anchor_.get() + real(span) + 1ns;  // The nanosecond makes up for rounding down.
}

void Clock::run_from(Time time) {
  hold(time);
  anchor_.set(Steady::now());
  mode_.set(Mode::running);
}

void Clock::take_reading(Time reading) {
  const std::lock_guard lock{mutex_};
  if (following()) {
    steered_->steer(reading, Steady::now());
  } else {
    steered_.emplace(reading, Steady::now());
  }
}

bool Clock::has_reading() const {
  const std::lock_guard lock{mutex_};
  return steered_.has_value();
}

Time Clock::followed_now() const {
  const std::lock_guard lock{mutex_};
  return steered_->at(Steady::now());
}

}  // namespace tactus::engine
