#pragma once

#include "axes.hpp"
#include "box.hpp"

namespace tactus::fusion {

/// The most urgent obstacle, and whether to warn of it.
struct CollisionAlert {
  bool alert = false;
  bool blind = false;  ///< No fresh objects have come, so nothing is known.
  /// Infinite if nothing is on course to hit within the horizon, and NaN if blind.
  double time_to_collision = unknown;
  double distance = unknown;  ///< From the middle of the vehicle's front to that obstacle.
  std::int64_t id = -1;

  static void describe(Fields<CollisionAlert>& f) {
    f.name("collision_alert").add("alert", &CollisionAlert::alert);
    f.add("blind", &CollisionAlert::blind);
    f.add("time_to_collision", &CollisionAlert::time_to_collision, "s");
    f.add("distance", &CollisionAlert::distance, "m").add("id", &CollisionAlert::id);
  }
};

/// Seconds until the boxes touch, if the vehicle keeps its speed and its turn and the obstacle its
/// velocity over the ground. 0 if they touch now, and infinite if not within `horizon`.
/// `velocity` is the obstacle's in the vehicle's axes.
double time_to_collision(const Box& vehicle, const OwnMotion& motion, Box obstacle,
                         const Eigen::Vector2d& velocity, double horizon);

}  // namespace tactus::fusion
