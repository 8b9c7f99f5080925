#pragma once

#include <cmath>
#include <iomanip>
#include <iostream>
#include <sstream>

#include "support/catch.hpp"

// The table of `./dev accuracy`, which runs the tests tagged [accuracy] and gathers their rows.
namespace test {

struct Bar {
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
};

inline Bar at_most(double high) { return {.high = high}; }
inline Bar at_least(double low) { return {.low = low}; }

/// The greater of two errors; NaN once either is.
inline double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

struct Figure {
  int row;  ///< Orders the table.
  std::string what;
  std::string unit;
  Bar bar;
  std::string paper{};
};

/// Holds a measured value to its bar, and prints it as a row.
inline void report(const Figure& figure, double value) {
  const auto text = [&](double number) {
    std::ostringstream out;
    out << std::setprecision(3) << number << (figure.unit.empty() ? "" : " ") << figure.unit;
    return out.str();
  };
  const auto [low, high] = figure.bar;
  const bool met = value >= low && value <= high;
  const std::string bar = std::isinf(low)    ? "at most " + text(high)
                          : std::isinf(high) ? "at least " + text(low)
                                             : text(low) + " to " + text(high);
  std::cout << "\nfigure " << figure.row << " | " << figure.what << " | " << text(value)
            << (met ? "" : " (**missed**)") << " | " << bar << " | " << figure.paper << " |\n";
  CAPTURE(figure.what, value, bar);
  CHECK(met);
}

}  // namespace test
