#pragma once

#include <tactus/types/basic.hpp>

namespace tactus::fusion {

/// By how much the fixes are stamped late.
struct GnssDelay {
  double delay = unknown;      ///< NaN until the drive has shown it.
  double deviation = unknown;  ///< Of `delay`.
  double applied = unknown;    ///< What the poses allow for: the guess, at first.
  bool observable = false;     ///< Whether the present motion and fixes show the delay.

  static void describe(Fields<GnssDelay>& f) {
    f.name("gnss_delay").add("delay", &GnssDelay::delay, "s");
    f.add("deviation", &GnssDelay::deviation, "s").add("applied", &GnssDelay::applied, "s");
    f.add("observable", &GnssDelay::observable);
  }
};

}  // namespace tactus::fusion
