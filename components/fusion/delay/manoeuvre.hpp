#pragma once

#include <cmath>

#include <Eigen/Core>

namespace tactus::fusion {

/// Measures how fast the speed and the turn rate change, which is all that shows a delay. On a
/// straight or a steady circle, late fixes look just like those of a vehicle further back.
class Manoeuvre {
public:
  Manoeuvre(double speed, double yaw_rate) : quick_(speed, yaw_rate), slow_(quick_) {}

  void follow(double seconds, double speed, double yaw_rate) {
    const Eigen::Vector2d now{speed, yaw_rate};
    quick_ -= std::expm1(-seconds / 0.5) * (now - quick_);
    slow_ -= std::expm1(-seconds / 1.5) * (now - slow_);
  }

  /// In m/s^2: what the last second has added to the speed and to the sideways acceleration.
  /// 0 for as little as the sensors' noise can give.
  double strength() const {
    const Eigen::Vector2d change = quick_ - slow_;
    const double size = std::hypot(change[0], quick_[0] * change[1]);
    return size > 0.2 ? size : 0;
  }

private:
  // Averages of the speed and the yaw rate, one a second behind the other.
  Eigen::Vector2d quick_;
  Eigen::Vector2d slow_;
};

}  // namespace tactus::fusion
