#include "motion_sensors.hpp"

#include <cmath>
#include <numbers>

namespace tactus::sim {

Pose Truth::read(const Motion& motion, Noise& /*noise*/) const {
  return {.position = {motion.x, motion.y, 0},
          .roll = 0,
          .pitch = 0,
          .yaw = std::remainder(motion.yaw, 2 * std::numbers::pi),
          .velocity = {motion.speed, 0, 0},
          .turn_rate = {0, 0, motion.yaw_rate},
          .covariance = {}};
}

Imu InertialUnit::read(const Motion& motion, Noise& noise) const {
  constexpr double gravity = 9.80665;
  Imu imu{.accel = {motion.accel + accel_offset_ + noise(accel_noise_),
                    motion.speed * motion.yaw_rate + noise(accel_noise_),
                    gravity + noise(accel_noise_)},
          .gyro = {noise(gyro_noise_), noise(gyro_noise_),
                   motion.yaw_rate + gyro_offset_ + noise(gyro_noise_)}};
  if (has_orientation_) {
    const double yaw = motion.yaw + noise(yaw_noise_);
    imu.orientation = {0, 0, std::sin(yaw / 2), std::cos(yaw / 2)};
  }
  return imu;
}

Speed Speedometer::read(const Motion& motion, Noise& noise) const {
  // Wheels that do not turn give no pulses, and so no noise.
  const double speed = scale_ * motion.speed + noise(motion.speed == 0 ? 0 : *deviation_);
  return {.speed = signed_ ? speed : std::abs(speed)};
}

double Magnetometer::read(const Motion& motion, Noise& noise) const {
  return std::remainder(motion.yaw + noise(deviation_), 2 * std::numbers::pi);
}

Speed DopplerRadar::read(const Motion& motion, Noise& noise) const {
  return {.speed = motion.speed + noise(deviation_)};
}

}  // namespace tactus::sim
