#pragma once

#include <optional>
#include <string>
#include <string_view>

// A unit is written with `*`, `/`, `^N` and `sqrt()`, as in `m/s^2`, or as in column names: `mps2`.
// Letter case matters only where it tells two units apart.
namespace tactus::text {

/// From one unit to another. A fraction, so that 36 km/h is exactly 10 m/s.
struct Conversion {
  double multiplier = 1;
  double divisor = 1;

  bool changes_value() const { return multiplier != divisor; }
  double operator()(double value) const {
    return changes_value() ? value * multiplier / divisor : value;
  }
};

bool is_unit(std::string_view text);

/// Nothing if the two measure different things. An unknown unit converts only to itself.
std::optional<Conversion> find_conversion(std::string_view from, std::string_view to);

struct Quantity {
  std::string number;  ///< With a decimal point and no grouping.
  std::string unit;    ///< May be empty.
};

/// Takes "1,5 km" apart. Throws if it starts with no number, or with one like 1,500.
Quantity split_quantity(std::string_view text);

/// The value in `unit`: "1 kHz" in "Hz" is 1000. A bare number is in `unit`, which may be empty.
/// Throws on a bad number and on a unit that does not fit.
double parse_quantity(std::string_view text, std::string_view unit);

}  // namespace tactus::text
