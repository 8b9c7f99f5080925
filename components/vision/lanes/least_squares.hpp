#pragma once

#include <array>
#include <optional>

namespace tactus::vision {

/// A weighted linear fit of a few unknowns, by its normal equations.
template <std::size_t N>
class LeastSquares {
public:
  using Vector = std::array<double, N>;

  /// Asks that the dot product of `slopes` and the unknowns be `value`.
  void add(const Vector& slopes, double value, double weight) {
    for (std::size_t i = 0; i < N; ++i) {
      for (std::size_t j = 0; j < N; ++j) rows_[i][j] += weight * slopes[i] * slopes[j];
      rows_[i][N] += weight * slopes[i] * value;
    }
  }

  /// Empty if an unknown is left open.
  std::optional<Vector> solve() const {
    auto rows = rows_;
    // The matrix is positive semi-definite, so elimination needs no pivoting.
    for (std::size_t pivot = 0; pivot < N; ++pivot) {
      if (rows[pivot][pivot] <= 1e-12 * rows_[pivot][pivot]) return std::nullopt;
      for (std::size_t i = 0; i < N; ++i) {
        if (i == pivot) continue;
        const double factor = rows[i][pivot] / rows[pivot][pivot];
        for (std::size_t j = pivot; j <= N; ++j) rows[i][j] -= factor * rows[pivot][j];
      }
    }
    Vector unknowns{};
    for (std::size_t i = 0; i < N; ++i) unknowns[i] = rows[i][N] / rows[i][i];
    return unknowns;
  }

private:
  std::array<std::array<double, N + 1>, N> rows_{};
};

}  // namespace tactus::vision
