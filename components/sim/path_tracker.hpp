#pragma once

#include <span>

#include <tactus/types/vehicle.hpp>

namespace tactus::sim {

/// A place as the vehicle sees it.
struct Local {
  double ahead;
  double left;
};

Local seen_from(const Pose& pose, const Vector3& place);

/// Keeps a vehicle's place on a path, which may cross itself, as the vehicle moves along it.
class PathTracker {
public:
  /// Returns the point with which the nearest stretch begins. The path needs two points.
  std::size_t find(std::span<const PathPoint> path, const Vector3& place);
  /// How far `place` is to the left of that stretch.
  double offset(std::span<const PathPoint> path, const Vector3& place);

private:
  bool found_ = false;
  std::size_t index_ = 0;
};

}  // namespace tactus::sim
