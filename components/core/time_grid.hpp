#pragma once

#include <algorithm>
#include <cstdint>

#include <tactus/time.hpp>

namespace tactus::core {

/// How far apart two times are, or `forever` if that is too far to say.
constexpr Duration distance(Time a, Time b) {
  const Time earlier = std::min(a, b);
  const Time later = std::max(a, b);
  return earlier < Time::zero() && later > forever + earlier ? forever : later - earlier;
}

/// The multiples of a period, counted from time 0 and each rounded to the nanosecond. Whole-number
/// arithmetic keeps them free of drift even at UTC times, which a double cannot resolve.
class TimeGrid {
public:
  static constexpr double min_rate = 1e-6;
  static constexpr double max_rate = 1e6;

  explicit TimeGrid(double hertz = 1);

  /// `forever` if there is no such point.
  Time at_or_after(Time time) const;
  Time after(Time time) const { return at_or_after(saturating_add(time, Duration{1})); }

  /// Rounded down.
  Duration period() const { return Duration{nanoseconds_ / periods_}; }

private:
  // So many periods take so many nanoseconds.
  std::int64_t periods_;
  std::int64_t nanoseconds_;
};

}  // namespace tactus::core
