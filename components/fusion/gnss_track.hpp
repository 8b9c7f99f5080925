#pragma once

#include <optional>

#include <Eigen/Core>

namespace tactus::fusion {

/// A fix in the local frame, with every value checked.
struct Fix {
  Eigen::Vector2d position;
  Eigen::Vector2d variance;
  std::optional<Eigen::Vector2d> velocity{};
  double velocity_variance = 0;
  double age = 0;  ///< Seconds from its timestamp to the filter's time.
};

/// Follows the fixes with a constant-velocity Kalman filter. It is linear and needs no heading, so
/// it cannot get lost: the vehicle filter starts from it, and checks its other sensors against it.
class GnssTrack {
public:
  /// `wheel_speed` is 0 if there is none.
  void predict(double dt, double wheel_speed);
  void add(const Fix& fix);
  /// The wheels say that the vehicle stands still.
  void halt();

  Eigen::Vector2d position() const { return mean_.row(0); }
  double position_variance() const { return covariance_(0, 0); }
  double fix_variance() const { return fix_variance_; }  ///< Of the newest fix.
  double speed() const { return mean_.row(1).norm(); }
  double speed_variance() const { return covariance_(1, 1); }
  /// The direction of travel, counter-clockwise from x.
  double course() const;
  /// Whether the course is good to `tolerance` radians.
  bool knows_course(double tolerance = 0.3) const;

private:
  enum Row : int { position_row, velocity_row };

  /// Returns whether the value was within the gate.
  bool update(Row row, const Eigen::Vector2d& value, double variance);

  static constexpr int patience = 3;  ///< Fixes in a row beyond the gate, before starting afresh.

  Eigen::Matrix2d mean_ = Eigen::Matrix2d::Zero();        ///< A column for each axis.
  Eigen::Matrix2d covariance_ = Eigen::Matrix2d::Zero();  ///< The same for both axes.
  double fix_variance_ = 0;
  int misses_ = patience;
};

}  // namespace tactus::fusion
