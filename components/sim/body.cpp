#include "body.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::sim {
namespace {

constexpr double max_steering = 0.7;
constexpr double max_steering_rate = 0.6;
// Time constants, in seconds.
constexpr double steering_lag = 0.15;
constexpr double speed_lag = 0.6;
constexpr double engine_lag = 0.15;

}  // namespace

Body Body::named(BodyName name) {
  return name == BodyName::bus ? Body{5.875, 2.55, 17, 1.5, 4} : Body{2.7, 1.6, 15, 3, 8};
}

Motion CommandedDrive::at(Duration time) {
  for (; time_ + grid <= time; time_ += grid) {
    state_ = step(state_, to_seconds(grid));
    current_ = next_;
  }
  return step(state_, to_seconds(time - time_)).motion;
}

CommandedDrive::State CommandedDrive::step(State from, double dt) const {
  auto& [motion, steering] = from;
  const Motion before = motion;
  const double turn = std::clamp(current_.steering, -max_steering, max_steering) - steering;
  steering += dt * std::clamp(turn / steering_lag, -max_steering_rate, max_steering_rate);

  const double wanted = (current_.speed - motion.speed) / speed_lag;
  const double limit = wanted * motion.speed < 0 ? body_.max_braking : body_.max_accel;
  motion.accel += dt * (std::clamp(wanted, -limit, limit) - motion.accel) / engine_lag;
  motion.speed += dt * (before.accel + motion.accel) / 2;
  // The brakes hold a vehicle that is told to stand.
  if (current_.speed == 0 && (motion.speed * before.speed < 0 || std::abs(motion.speed) < 1e-3)) {
    motion.speed = motion.accel = 0;
  }
  motion.yaw_rate = motion.speed * std::tan(steering) / body_.wheelbase;
  motion.yaw += dt * (before.yaw_rate + motion.yaw_rate) / 2;

  const double distance = dt * (before.speed + motion.speed) / 2;
  motion.x += distance * std::cos((before.yaw + motion.yaw) / 2);
  motion.y += distance * std::sin((before.yaw + motion.yaw) / 2);
  return from;
}

}  // namespace tactus::sim
