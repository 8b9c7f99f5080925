#pragma once

#include <cstdint>

namespace tactus::core {

enum class Shape { sine, square, triangle, sawtooth, ramp, counter, constant, step, noise };

/// A test signal of amplitude 1. It has no state, so any sample can be computed at any time.
struct Waveform {
  Shape shape = Shape::sine;
  double rate = 1;       ///< Samples per second; above 0.
  double frequency = 1;  ///< Periods per second.
  double phase = 0;      ///< In radians.
  std::uint64_t seed = 0;

  double at(std::uint64_t index) const;
};

}  // namespace tactus::core
