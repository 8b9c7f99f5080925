#include "route.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace tactus::sim {
namespace {

using std::numbers::pi;

// clang-format off
constexpr auto town = std::to_array<Leg>({
    {1, 0}, {6, 9}, {3, 6}, {6, 6, 90}, {4, 10}, {6, 0},               // to the traffic lights
    {2, 0}, {4, 5}, {6, 6, -90}, {8, 14}, {12, 14, 25}, {7, 5},        // along the main road
    {4, 5, -45}, {10, 5, 180}, {4, 6, -45}, {6, 11}, {8, 11}, {7, 0},  // a roundabout, and a stop
    {5, 0}, {7, 6, 90}, {5, 8}, {6, 0}, {2, 0},                        // into a side street
});

constexpr auto parking = std::to_array<Leg>({
    {2, 0}, {6, 8}, {4, 8}, {4, 5}, {6, 5, 90}, {5, 4}, {4, 0},        // past the parking place
    {2, 0}, {3, -1.5}, {4, -1.5}, {8, -1.5, 90}, {4, 0}, {5, 0},       // 23 m back into it
});

constexpr auto field = std::to_array<Leg>({{1, 2}, {24, 2}, {10, 2, 180}, {25, 2}});
constexpr auto highway = std::to_array<Leg>({{10, 25}, {30, 25, 20}, {40, 25}, {40, 25, -30}});
// clang-format on

constexpr Duration grid = std::chrono::milliseconds{5};

}  // namespace

std::span<const Leg> legs_of(Route route) {
  switch (route) {
    case Route::parking: return parking;
    case Route::field: return field;
    case Route::highway: return highway;
    default: return town;
  }
}

Drive::Drive(std::span<const Leg> legs) : legs_(legs) {
  for (const Leg& leg : legs) length_ += from_seconds(leg.seconds);
}

Motion Drive::at(Duration time) {
  for (; time_ + grid <= time; time_ += grid) {
    motion_ = step(motion_, to_seconds(time_), to_seconds(grid));
  }
  return step(motion_, to_seconds(time_), to_seconds(time - time_));
}

/// By the midpoint rule.
Motion Drive::step(Motion from, double start, double dt) const {
  Motion motion = from;
  set_rates(motion, start + dt / 2);
  const double direction = from.yaw + motion.yaw_rate * dt / 2;
  motion.x += motion.speed * dt * std::cos(direction);
  motion.y += motion.speed * dt * std::sin(direction);
  motion.yaw += motion.yaw_rate * dt;
  set_rates(motion, start + dt);
  return motion;
}

void Drive::set_rates(Motion& motion, double time) const {
  double start_speed = 0;
  for (const Leg& leg : legs_) {
    if (time < leg.seconds) {
      const double phase = pi * time / leg.seconds;
      const double half_change = (leg.end_speed - start_speed) / 2;
      const double mean_speed = start_speed + half_change;
      motion.speed = mean_speed - half_change * std::cos(phase);
      motion.accel = half_change * std::sin(phase) * pi / leg.seconds;
      const double mean_curvature =
          leg.turn == 0 ? 0 : leg.turn * pi / 180 / (mean_speed * leg.seconds);
      motion.yaw_rate = motion.speed * mean_curvature * (1 - std::cos(2 * phase));
      return;
    }
    time -= leg.seconds;
    start_speed = leg.end_speed;
  }
  motion.speed = start_speed;
  motion.accel = motion.yaw_rate = 0;
}

}  // namespace tactus::sim
