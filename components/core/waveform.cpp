#include "waveform.hpp"

#include <cmath>
#include <numbers>

namespace tactus::core {
namespace {

constexpr double turn = 2 * std::numbers::pi;

double periods(const Waveform& wave, double index) {
  return wave.frequency * index / wave.rate + wave.phase / turn;
}

/// How far the current period has come, from 0 to 1. Whole periods are taken out before the
/// division, so that the millionth period is as exact as the first.
double fraction(const Waveform& wave, double index) {
  const double part = std::fmod(wave.frequency * index, wave.rate) / wave.rate + wave.phase / turn;
  return part - std::floor(part);
}

double triangle(double fraction) {
  if (fraction < 0.25) return 4 * fraction;
  return fraction < 0.75 ? 2 - 4 * fraction : 4 * fraction - 4;
}

/// Output `n` of the SplitMix64 generator, which needs none of the earlier ones.
std::uint64_t hash(std::uint64_t seed, std::uint64_t n) {
  std::uint64_t bits = seed + (n + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

/// Box-Muller, since `std::normal_distribution` differs from one standard library to another.
double gaussian(std::uint64_t seed, std::uint64_t index) {
  const auto above_zero_to_one = [seed](std::uint64_t n) {
    return static_cast<double>((hash(seed, n) >> 11) + 1) * 0x1p-53;
  };
  const double radius = std::sqrt(-2 * std::log(above_zero_to_one(2 * index)));
  return radius * std::cos(turn * above_zero_to_one(2 * index + 1));
}

}  // namespace

double Waveform::at(std::uint64_t index) const {
  const auto n = static_cast<double>(index);
  switch (shape) {
    case Shape::sine: return std::sin(turn * fraction(*this, n));
    case Shape::square: return fraction(*this, n) < 0.5 ? 1 : -1;
    case Shape::triangle: return triangle(fraction(*this, n));
    case Shape::sawtooth: return 2 * fraction(*this, n) - 1;
    case Shape::ramp: return periods(*this, n);
    case Shape::counter: return n;
    case Shape::step: return periods(*this, n) < 1 ? 0 : 1;
    case Shape::noise: return gaussian(seed, index);
    case Shape::constant: break;
  }
  return 1;
}

}  // namespace tactus::core
