#pragma once

#include <span>

#include <tactus/time.hpp>

namespace tactus::sim {

enum class Route { town, parking, field, highway };

/// A stretch over which the speed changes smoothly, and the wheel is turned and turned back.
struct Leg {
  double seconds;
  double end_speed;  ///< Negative in reverse. A leg does not pass through 0.
  double turn = 0;   ///< In degrees, to the left.
};

std::span<const Leg> legs_of(Route route);

/// Of the middle of the rear axle.
struct Motion {
  double x = 0;
  double y = 0;
  double yaw = 0;
  double yaw_rate = 0;
  double speed = 0;
  double accel = 0;
};

/// Follows a route from rest at the origin, with no slip.
class Drive {
public:
  explicit Drive(std::span<const Leg> legs);

  Duration length() const { return length_; }
  /// Times must not decrease. The path does not depend on which times are asked for.
  Motion at(Duration time);

private:
  Motion step(Motion from, double start, double dt) const;
  void set_rates(Motion& motion, double time) const;

  std::span<const Leg> legs_;
  Duration length_{};
  Duration time_{};
  Motion motion_;
};

}  // namespace tactus::sim
