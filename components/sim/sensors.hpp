#pragma once

#include <random>

#include <tactus/types/vehicle.hpp>

#include "route.hpp"

// What each sensor reads of a motion. Noises are standard deviations of each sample.
namespace tactus::sim {

class Noise {
public:
  /// Each sensor has a `stream` of its own, so that one's rate does not change another's errors.
  Noise(std::uint64_t seed, std::uint32_t stream);
  double operator()(double deviation) { return deviation * normal_(generator_); }
  double between(double low, double high) {
    return std::uniform_real_distribution{low, high}(generator_);
  }

private:
  std::mt19937_64 generator_;
  std::normal_distribution<double> normal_;
};

struct GnssErrors {
  double noise;
  double velocity_noise;
  double jump;  ///< To the north.
};

struct ImuErrors {
  double gyro_noise;
  double gyro_offset;  ///< About z.
  double accel_noise;
  double accel_offset;  ///< Along x.
};

struct SpeedErrors {
  double noise;
  double scale;
  bool drop_sign;
};

Pose true_pose(const Motion& motion);
/// In the local frame, with yaw as the direction of travel.
Pose read_gnss(const Motion& motion, const GnssErrors& errors, Noise& noise);
Imu read_imu(const Motion& motion, const ImuErrors& errors, Noise& noise);
/// Counter-clockwise from east.
double read_heading(const Motion& motion, double deviation, Noise& noise);
Speed read_speed(const Motion& motion, const SpeedErrors& errors, Noise& noise);

}  // namespace tactus::sim
