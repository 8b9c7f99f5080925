#pragma once

#include <cmath>
#include <optional>

#include <tactus/time.hpp>

namespace tactus::fusion {

/// A speed or a yaw rate, held from one reading to the next.
class HeldReading {
public:
  /// By how much the trapezoid between two readings exceeds what holding the first one gave.
  /// Left out, it would make the sensor half a period late, and the GNSS delay that much too short.
  struct Shortfall {
    double amount;
    double seconds;  ///< Between the two.
  };

  /// A reading is believed if it is within `noise + slew * seconds` of the last.
  HeldReading(double noise, double slew) : noise_(noise), slew_(slew) {}

  /// Nothing for a spike, which is ignored.
  std::optional<Shortfall> take(Time time, double value) {
    const double gap = is_fresh(time) ? age(time) : 0;
    const double change = value - value_;
    if (is_fresh(time) && std::abs(change) > noise_ + slew_ * gap) return std::nullopt;
    time_ = time;
    value_ = value;
    return Shortfall{change * gap / 2, gap};
  }

  double value() const { return value_; }
  bool is_fresh(Time time) const { return time <= saturating_add(time_, lifetime); }
  /// In seconds. Needs a fresh reading.
  double age(Time time) const { return to_seconds(time - time_); }

private:
  static constexpr Duration lifetime = std::chrono::milliseconds{1500};

  double noise_;
  double slew_;
  Time time_ = no_time;
  double value_ = 0;
};

}  // namespace tactus::fusion
