#pragma once

#include <random>

namespace tactus::sim {

class Noise {
public:
  /// Each source of error has a `stream` of its own, so that one's rate does not change another.
  explicit Noise(std::uint64_t seed = 0, std::uint32_t stream = 0) {
    std::seed_seq sequence{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32),
                           stream};
    generator_.seed(sequence);
  }

  double operator()(double deviation) { return deviation * normal_(generator_); }
  double between(double low, double high) {
    return std::uniform_real_distribution{low, high}(generator_);
  }
  bool happens(double probability) { return between(0, 1) < probability; }

private:
  std::mt19937_64 generator_;
  std::normal_distribution<double> normal_;
};

}  // namespace tactus::sim
