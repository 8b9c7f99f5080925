#pragma once

#include <span>
#include <string_view>

#include <tactus/types.hpp>

namespace tactus::sim {

/// A box that stands, and from `start` on moves straight ahead. In the world's frame.
struct Obstacle {
  /// From "car x=60 y=0 yaw=90 speed=5 start=8". Throws `Error`.
  static Obstacle parse(std::string_view text);

  /// In the viewer's axes. Its velocity is the rate at which that position changes.
  Object seen_by(const Pose& viewer, double seconds) const;

  ObjectClass category;
  double length;
  double width;
  double height;
  double x = 0;
  double y = 0;
  double yaw = 0;
  double speed = 0;
  double start = 0;
};

/// The point of an object's outline that is closest to the viewer.
Vector3 nearest_point(const Object& object);

/// How far a ray from the viewer gets; infinity if it meets nothing.
double cast_ray(std::span<const Object> objects, double bearing);

}  // namespace tactus::sim
