#pragma once

#include <cmath>
#include <optional>

#include <tactus/time.hpp>

namespace tactus::fusion {

/// A speed or a yaw rate, held from one reading to the next.
class HeldReading {
public:
  /// A reading is believed if it is within `noise + slew * seconds` of the last.
  HeldReading(double noise, double slew) : noise_(noise), slew_(slew) {}

  /// Returns by how much the trapezoid since the last reading exceeds what holding that one gave.
  /// Left out, it would make the sensor half a period late, and that would pass for a GNSS delay.
  /// Nothing for a spike, which is ignored.
  std::optional<double> take(Time time, double value) {
    const double gap = is_fresh(time) ? to_seconds(time - time_) : 0;
    const double change = value - value_;
    if (is_fresh(time) && std::abs(change) > noise_ + slew_ * gap) return std::nullopt;
    time_ = time;
    value_ = value;
    return change * gap / 2;
  }

  double value() const { return value_; }
  bool is_fresh(Time time) const { return time <= saturating_add(time_, lifetime); }

private:
  static constexpr Duration lifetime = std::chrono::milliseconds{1500};

  double noise_;
  double slew_;
  Time time_ = no_time;
  double value_ = 0;
};

}  // namespace tactus::fusion
