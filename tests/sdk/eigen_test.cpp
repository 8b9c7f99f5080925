#include <tactus/eigen.hpp>

#include "support/catch.hpp"

TEST_CASE("Eigen views share the sample's memory, row after row") {
  std::array values{1.0, 2.0, 3.0, 4.0, 5.0, 6.0};
  const std::span<double> elements{values};
  tactus::as_eigen(tactus::Matrix{2, 3}, elements)(1, 0) = 9;
  CHECK(tactus::as_eigen(std::span<const double>{values})[3] == 9);
  CHECK_THROWS_WITH(tactus::as_eigen(tactus::Matrix{2, 4}, elements), has("do not match"));

  tactus::Pose pose;
  tactus::as_eigen(pose.position) << 1, 2, 3;
  tactus::covariance_of(pose)(0, 5) = 7;
  CHECK(pose.position.z == 3);
  CHECK(pose.covariance[5] == 7);
}
