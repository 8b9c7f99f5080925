#pragma once

#include <Eigen/Core>

#include <tactus/types.hpp>

// Eigen views of samples. None copies, and each is writable if the sample is a draft.
namespace tactus {

namespace detail {
/// `Plain`, made const if `Element` is.
template <class Element, class Plain>
using EigenView = Eigen::Map<std::conditional_t<std::is_const_v<Element>, const Plain, Plain>>;
}  // namespace detail

inline Eigen::Map<Eigen::Vector3d> as_eigen(Vector3& vector) {
  return Eigen::Map<Eigen::Vector3d>{reinterpret_cast<double*>(&vector)};
}
inline Eigen::Map<const Eigen::Vector3d> as_eigen(const Vector3& vector) {
  return Eigen::Map<const Eigen::Vector3d>{reinterpret_cast<const double*>(&vector)};
}

/// `as_eigen(in.elements())` for a `Vector`.
template <class Double>
auto as_eigen(std::span<Double> values) {
  return detail::EigenView<Double, Eigen::VectorXd>{values.data(),
                                                    static_cast<Eigen::Index>(values.size())};
}

/// `as_eigen(*in, in.elements())` for a `Matrix`.
template <class Double>
auto as_eigen(const Matrix& matrix, std::span<Double> values) {
  if (std::size_t{matrix.rows} * matrix.columns != values.size()) {
    throw Error("a matrix's rows and columns do not match its number of values");
  }
  using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return detail::EigenView<Double, RowMajor>{values.data(), matrix.rows, matrix.columns};
}

/// A pose's 6x6 covariance.
template <class P>
  requires std::is_same_v<std::remove_const_t<P>, Pose>
auto covariance_of(P& pose) {
  return detail::EigenView<P, Eigen::Matrix<double, 6, 6, Eigen::RowMajor>>{pose.covariance.data()};
}

}  // namespace tactus
