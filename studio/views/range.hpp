#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace tactus::studio {

/// A closed interval. It is empty until something is included.
struct Range {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  bool empty() const { return low > high; }
  /// Finite, and more than a point.
  bool is_proper() const { return low < high && std::isfinite(length()); }
  bool contains(double value) const { return value >= low && value <= high; }
  double length() const { return high - low; }
  double at(double fraction) const { return low + fraction * length(); }
  double fraction_of(double value) const { return (value - low) / length(); }

  /// NaN changes nothing.
  void include(double value) { include({value, value}); }
  void include(Range other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }

  Range shifted(double by) const { return {low + by, high + by}; }
  /// With a new length, and the same value at `fraction`.
  Range resized(double new_length, double fraction) const {
    const double start = at(fraction) - fraction * new_length;
    return {start, start + new_length};
  }
};

}  // namespace tactus::studio
