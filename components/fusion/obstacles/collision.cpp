#include "collision.hpp"

#include <algorithm>

namespace tactus::fusion {
namespace {

/// The part of `shift` after which `moving` first touches `still`. Two rectangles touch when their
/// shadows overlap on all four of their axes.
std::optional<double> first_touch(const Box& still, const Box& moving,
                                  const Eigen::Vector2d& shift) {
  const Eigen::Vector2d between = moving.centre - still.centre;
  if (between.norm() > shift.norm() + still.half.norm() + moving.half.norm()) return std::nullopt;
  double enter = 0;
  double leave = 1;
  const Eigen::Vector2d a = unit_vector(still.yaw);
  const Eigen::Vector2d b = unit_vector(moving.yaw);
  for (const Eigen::Vector2d& axis : {a, turned_left(a), b, turned_left(b)}) {
    const double reach = still.reach_along(axis) + moving.reach_along(axis);
    const double start = axis.dot(between);
    const double change = axis.dot(shift);
    if (change == 0) {
      if (std::abs(start) > reach) return std::nullopt;
      continue;
    }
    enter = std::max(enter, -start / change - reach / std::abs(change));
    leave = std::min(leave, -start / change + reach / std::abs(change));
  }
  return enter <= leave ? std::optional{enter} : std::nullopt;
}

}  // namespace

double time_to_collision(const Box& vehicle, const OwnMotion& motion, Box obstacle,
                         const Eigen::Vector2d& velocity, double horizon) {
  // The obstacle's way through the vehicle's axes is a curve, taken here in straight pieces.
  const int steps = static_cast<int>(std::ceil(horizon / 0.1));
  const double dt = horizon / steps;
  const Eigen::Matrix2d back = rotation_by(-motion.yaw_rate * dt);
  const Eigen::Vector2d travel = motion.travel(dt);
  Eigen::Vector2d over_ground = velocity + motion.velocity_at(obstacle.centre);
  for (int step = 0; step < steps; ++step) {
    const Eigen::Vector2d next = back * (obstacle.centre + over_ground * dt - travel);
    if (const auto part = first_touch(vehicle, obstacle, next - obstacle.centre)) {
      return (step + *part) * dt;
    }
    obstacle.centre = next;
    obstacle.yaw -= motion.yaw_rate * dt;
    over_ground = back * over_ground;
  }
  return HUGE_VAL;
}

}  // namespace tactus::fusion
