#pragma once

#include <chrono>
#include <cmath>

namespace tactus {

using Duration = std::chrono::nanoseconds;

/// An instant, counted from the epoch of the diagram's clock: 1970 UTC in a live run, the data's
/// own epoch when files are played, and the start of the run otherwise.
using Time = std::chrono::nanoseconds;

/// An unknown time. As the timestamp of a write it means "inherit".
inline constexpr Time no_time = Time::min();
inline constexpr Time forever = Time::max();

/// For differences only: a double cannot hold a UTC instant to the nanosecond.
constexpr double to_seconds(Duration duration) {
  return static_cast<double>(duration.count()) / 1e9;
}

inline Duration from_seconds(double seconds) { return Duration{std::llround(seconds * 1e9)}; }

/// `time + duration`, held within the range of valid times instead of overflowing.
constexpr Time saturating_add(Time time, Duration duration) {
  if (duration > Duration::zero() && time > forever - duration) return forever;
  if (duration < Duration::zero() && time <= no_time - duration) return no_time + Duration{1};
  return time + duration;
}

}  // namespace tactus
