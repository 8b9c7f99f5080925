#pragma once

#include <cmath>
#include <span>

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <tactus/error.hpp>

// An extended Kalman filter and smoother for any model in continuous time, dx/dt = f(x) + noise,
// with measurements at any instants. Needs Eigen.
namespace tactus::kalman {

template <int N>
using Vector = Eigen::Matrix<double, N, 1>;
template <int N>
using Square = Eigen::Matrix<double, N, N>;

template <int N>
struct Belief {
  Vector<N> mean = Vector<N>::Zero();
  Square<N> covariance = Square<N>::Zero();
};

/// A model, linearised at some state.
template <int N>
struct Linearisation {
  Vector<N> slope = Vector<N>::Zero();     ///< f(x).
  Square<N> jacobian = Square<N>::Zero();  ///< A, the derivative of f.
  Square<N> noise = Square<N>::Zero();     ///< G, the density of the white noise.
};

/// What a linearised model does in a time dt. The integrals run from 0 to dt.
template <int N>
struct Step {
  Vector<N> change;      ///< The integral of exp(A s) f.
  Square<N> transition;  ///< exp(A dt).
  Square<N> noise;       ///< The integral of exp(A s) G exp(A s)'.
};

/// Exact to rounding. It sums the three series over a fraction of `dt` and then doubles the step.
/// Van Loan's block matrix gives the same, but holds exp(-A dt), which overflows for a stiff model.
template <int N>
Step<N> discretise(const Linearisation<N>& model, double dt) {
  const Square<N>& a = model.jacobian;
  const double size = a.norm() * dt;
  if (!(dt >= 0) || !std::isfinite(size)) {
    throw Error("a step needs a finite Jacobian and a finite time that is not negative");
  }
  // With |A h| <= 1/4, what follows this many terms is below 1e-18 of the first.
  constexpr int terms = 15;
  const int doublings = size > 0.25 ? std::ilogb(size) + 3 : 0;
  const double h = std::ldexp(dt, -doublings);

  Step<N> term{h * model.slope, Square<N>::Identity(), h * model.noise};
  Step<N> sum = term;
  for (int k = 1; k <= terms; ++k) {
    const Square<N> spread = a * term.noise;
    term = {h / (k + 1) * (a * term.change), h / k * (a * term.transition),
            h / (k + 1) * (spread + spread.transpose())};
    sum = {sum.change + term.change, sum.transition + term.transition, sum.noise + term.noise};
  }
  for (int i = 0; i < doublings; ++i) {
    const Square<N> f = sum.transition;
    sum = {sum.change + f * sum.change, f * f, sum.noise + f * sum.noise * f.transpose()};
  }
  return sum;
}

template <int N>
Belief<N> predict(const Belief<N>& belief, const Step<N>& step) {
  const Square<N> p =
      step.transition * belief.covariance * step.transition.transpose() + step.noise;
  return {belief.mean + step.change, (p + p.transpose()) / 2};
}

/// Takes in one scalar. `residual` is the measured minus the expected value, wrapped if it is an
/// angle, and `gradient` is the derivative of the expected value.
template <int N>
void update(Belief<N>& belief, double residual, const Vector<N>& gradient, double variance) {
  const Vector<N> cross = belief.covariance * gradient;
  const double deviation = std::sqrt(gradient.dot(cross) + variance);
  const Vector<N> scaled = cross / deviation;
  belief.mean += residual / deviation * scaled;
  belief.covariance -= scaled * scaled.transpose();
}

/// One instant of a run.
template <int N>
struct Instant {
  Step<N> arrival;   ///< The step that led here; not used for the first instant.
  Belief<N> belief;  ///< After all updates of this instant.
};

/// Rauch-Tung-Striebel: puts each belief in the light of all later ones. Angles must not have been
/// wrapped. For a fixed lag, smooth a copy of the last instants.
template <int N>
void smooth(std::span<Instant<N>> run) {
  for (std::size_t k = run.size(); k-- > 1;) {
    const auto& [step, later] = run[k];
    Belief<N>& belief = run[k - 1].belief;
    const Belief<N> predicted = predict(belief, step);
    const Square<N> gain =
        predicted.covariance.ldlt().solve(step.transition * belief.covariance).transpose();
    belief.mean += gain * (later.mean - predicted.mean);
    belief.covariance += gain * (later.covariance - predicted.covariance) * gain.transpose();
  }
}

}  // namespace tactus::kalman
