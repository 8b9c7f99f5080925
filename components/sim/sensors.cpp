#include "sensors.hpp"

#include <cmath>
#include <numbers>

namespace tactus::sim {

Noise::Noise(std::uint64_t seed, std::uint32_t stream) {
  std::seed_seq sequence{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32),
                         stream};
  generator_.seed(sequence);
}

Pose true_pose(const Motion& motion) {
  return {.position = {motion.x, motion.y, 0},
          .roll = 0,
          .pitch = 0,
          .yaw = std::remainder(motion.yaw, 2 * std::numbers::pi),
          .velocity = {motion.speed, 0, 0},
          .turn_rate = {0, 0, motion.yaw_rate},
          .covariance = {}};
}

Pose read_gnss(const Motion& motion, const GnssErrors& errors, Noise& noise) {
  const double east = motion.speed * std::cos(motion.yaw) + noise(errors.velocity_noise);
  const double north = motion.speed * std::sin(motion.yaw) + noise(errors.velocity_noise);
  Pose pose{.position = {motion.x + noise(errors.noise),
                         motion.y + noise(errors.noise) + errors.jump, noise(errors.noise)},
            .yaw = std::atan2(north, east),
            .velocity = {.x = std::hypot(east, north)}};
  for (int axis = 0; axis < 3; ++axis) pose.covariance[7 * axis] = errors.noise * errors.noise;
  return pose;
}

Imu read_imu(const Motion& motion, const ImuErrors& errors, Noise& noise) {
  constexpr double gravity = 9.80665;
  return {.accel = {motion.accel + errors.accel_offset + noise(errors.accel_noise),
                    motion.speed * motion.yaw_rate + noise(errors.accel_noise),
                    gravity + noise(errors.accel_noise)},
          .gyro = {noise(errors.gyro_noise), noise(errors.gyro_noise),
                   motion.yaw_rate + errors.gyro_offset + noise(errors.gyro_noise)}};
}

double read_heading(const Motion& motion, double deviation, Noise& noise) {
  return std::remainder(motion.yaw + noise(deviation), 2 * std::numbers::pi);
}

Speed read_speed(const Motion& motion, const SpeedErrors& errors, Noise& noise) {
  // Wheels that do not turn give no pulses, and so no noise.
  const double speed = errors.scale * motion.speed + noise(motion.speed == 0 ? 0 : errors.noise);
  return {.speed = errors.drop_sign ? std::abs(speed) : speed};
}

}  // namespace tactus::sim
