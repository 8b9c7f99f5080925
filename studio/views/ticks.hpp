#pragma once

#include <QString>
#include <vector>

#include "range.hpp"

// Round numbers for axes, and numbers as text.
namespace tactus::studio {

struct Tick {
  double value;
  QString label;
};

/// The least of 1, 2, 5, 10, 20... that is at least `least`, which is above 0.
double round_step(double least);
/// The same for seconds, with 15, 30, 60 and their kin.
double round_time_step(double least);

/// The multiples of `step` in the range; none if a double cannot tell them apart.
std::vector<double> multiples_in(Range range, double step);

/// With as many digits as tell one tick from the next.
std::vector<Tick> value_ticks(Range range, double step);
/// "2.5 s", "20 ms", "5 min", or "12:30" where a count of seconds would be hard to read.
std::vector<Tick> time_ticks(Range range, double step);

/// The digits after the point that multiples of `step` need.
int decimals_for(double step);
/// With a true minus sign, an exponent if it is huge, and a dash for NaN.
QString fixed_text(double value, int decimals);
/// The same to so many significant digits.
QString significant_text(double value, int digits = 6);
/// "12.5 s", "12:30.5" or "1:12:30.5": the form in which times up to `reach` read best.
QString clock_text(double seconds, int decimals, double reach);
/// "9.81 m/s²", from "m/s^2".
QString with_unit(const QString& number, const QString& unit);
QString unit_text(const std::string& unit);

}  // namespace tactus::studio
