#include "j1939_bus.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::sim {
namespace {

constexpr std::uint32_t vdc2 = 61449;
constexpr std::uint32_t ebc2 = 65215;
constexpr std::uint32_t ccvs = 65265;
constexpr double speed_step = 1.0 / 256;

/// With every parameter marked as not available.
CanFrame frame_of(std::uint32_t pgn) {
  constexpr std::uint32_t priority = 6;
  constexpr std::uint32_t brakes = 11;
  CanFrame frame{.id = priority << 26 | pgn << 8 | brakes, .length = 8, .extended = true};
  std::fill_n(frame.data.begin(), frame.length, 0xFF);
  return frame;
}

/// Returns the value as a receiver reads it.
double put(CanFrame& frame, int first_byte, int bytes, double value, double step, double offset) {
  const double highest_valid = bytes == 1 ? 0xFA : 0xFAFF;
  const double raw = std::clamp(std::round((value - offset) / step), 0.0, highest_valid);
  for (int i = 0; i < bytes; ++i) {
    frame.data[first_byte + i] = static_cast<std::uint8_t>(static_cast<unsigned>(raw) >> 8 * i);
  }
  return raw * step + offset;
}

}  // namespace

void J1939Bus::begin(const Trip& trip) {
  fast_ = {100};
  slow_ = {10};
  noise_ = Noise{trip.seed, 7};
}

Duration J1939Bus::next() const {
  return out_.wired() ? std::min(fast_.next(), slow_.next()) : forever;
}

void J1939Bus::write(const Trip& trip, Duration time, const Motion& motion) {
  if (!out_.wired()) return;
  const Time stamp = trip.start + time;
  if (fast_.take(time)) out_.write(dynamics(trip.body, motion), stamp);
  if (!slow_.take(time)) return;
  out_.write(wheel_speeds(trip.body, motion), stamp);
  CanFrame cruise = frame_of(ccvs);
  put(cruise, 1, 2, read_speed(motion.speed), speed_step, 0);
  out_.write(cruise, stamp);
}

CanFrame J1939Bus::dynamics(const Body& body, const Motion& motion) {
  const double curvature = motion.speed == 0 ? 0 : motion.yaw_rate / motion.speed;
  CanFrame frame = frame_of(vdc2);
  put(frame, 0, 2, body.steering_ratio * std::atan(curvature * body.wheelbase), 1.0 / 1024,
      -31.374);
  put(frame, 3, 2, motion.yaw_rate + yaw_rate_offset_ + noise_(yaw_rate_noise_), 1.0 / 8192, -3.92);
  put(frame, 5, 2, motion.speed * motion.yaw_rate + noise_(accel_noise_), 1.0 / 2048, -15.687);
  put(frame, 7, 1, motion.accel + noise_(accel_noise_), 0.1, -12.5);
  return frame;
}

CanFrame J1939Bus::wheel_speeds(const Body& body, const Motion& motion) {
  const double spread = motion.yaw_rate * body.track / 2;
  const double swing = motion.yaw_rate * body.wheelbase;
  const std::array wheels{read_speed(std::hypot(motion.speed - spread, swing)),
                          read_speed(std::hypot(motion.speed + spread, swing)),
                          read_speed(motion.speed - spread), read_speed(motion.speed + spread)};
  CanFrame frame = frame_of(ebc2);
  const double axle = put(frame, 0, 2, (wheels[0] + wheels[1]) / 2, speed_step, 0);
  for (int i = 0; i < 4; ++i) put(frame, 2 + i, 1, wheels[i] - axle, 1.0 / 16, -7.8125);
  return frame;
}

double J1939Bus::read_speed(double speed) {
  return 3.6 * std::abs(speed + noise_(speed == 0 ? 0 : *speed_noise_));
}

}  // namespace tactus::sim
