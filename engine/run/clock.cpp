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
  base_ = at(instant);
  anchor_ = instant;
  // A wild reading is bounded here, and the next good one takes its place.
  error_ = std::max(reading, saturating_add(base_, -1h)) - base_;
  span_ = std::max(settling_time, 2 * std::chrono::abs(error_));  // Never under half speed.
}

Steady::time_point Clock::when(Time time) const {
  if (time == forever) return never;
  if (following()) {
    if (const TimeSource* source = source_) return source->when(time);
    // A later reading may speed the clock up, to one and a half times at most.
    const Time present = now();
    return Steady::now() + (std::clamp(time, present, present + 1s) - present) * 2 / 3 + 1us;
  }
  // Figures torn by a change give a wrong answer, but whoever changes the pace wakes all sleepers.
  const Time base = base_.get();
  if (mode_.get() == Mode::held) return time <= base ? Steady::time_point{} : never;
  constexpr Duration century = 24h * 365 * 100;
  const Duration span = std::clamp(time, base, saturating_add(base, century)) - base;
  return anchor_.get() + real(span) + 1ns;  // The nanosecond makes up for rounding down.
}

void Clock::change(Mode mode, std::optional<Time> time, double speed) {
  ++version_;
  base_.set(time ? *time : read());
  anchor_.set(Steady::now());
  speed_.set(speed);
  mode_.set(mode);
  ++version_;
}

void Clock::take_reading(Time reading) {
  const std::lock_guard lock{mutex_};
  constexpr Duration far = 1s;
  const Steady::time_point instant = Steady::now();
  if (steered_ && reading <= saturating_add(steered_->at(instant), far)) {
    after_step_.reset();
    step_due_ = false;
    return steered_->steer(reading, instant);
  }
  // A step cannot be taken back, so one wild reading must not cause it.
  step_due_ =
      !steered_ ||
      (after_step_ && std::chrono::abs(span_between(after_step_->at(instant), reading)) < far);
  after_step_.emplace(reading, instant);
}

bool Clock::step_due() const {
  const std::lock_guard lock{mutex_};
  return step_due_;
}

void Clock::follow() {
  const std::lock_guard lock{mutex_};
  if (!std::exchange(step_due_, false)) return;
  steered_ = std::exchange(after_step_, std::nullopt);
  mode_.set(Mode::following);
  version_ += 2;
}

void Clock::follow(const TimeSource& source, double speed) {
  source_ = &source;
  change(Mode::following, {}, speed);
}

Time Clock::followed_now() const {
  if (const TimeSource* source = source_) return source->now();
  const std::lock_guard lock{mutex_};
  return steered_->at(Steady::now());
}

}  // namespace tactus::engine
