#pragma once

#include <tactus/types/basic.hpp>

namespace tactus {

/// Classic or FD.
struct CanFrame {
  std::uint32_t id = 0;
  std::uint8_t bus = 0;
  std::uint8_t length = 0;  ///< Bytes of `data` in use; for a remote frame, those asked for.
  bool extended = false;    ///< `id` has 29 bits.
  bool remote = false;
  bool error = false;
  bool fd = false;
  bool bit_rate_switch = false;
  bool error_passive = false;
  std::array<std::uint8_t, 64> data{};

  static void describe(Fields<CanFrame>& f) {
    f.name("can_frame");
    f.add("id", &CanFrame::id).add("bus", &CanFrame::bus).add("length", &CanFrame::length);
    f.add("extended", &CanFrame::extended).add("remote", &CanFrame::remote);
    f.add("error", &CanFrame::error).add("fd", &CanFrame::fd);
    f.add("bit_rate_switch", &CanFrame::bit_rate_switch);
    f.add("error_passive", &CanFrame::error_passive).add("data", &CanFrame::data);
  }
};

/// As in NMEA's GGA sentence.
enum class FixQuality : std::int8_t {
  unstated = -1,
  none = 0,
  single = 1,
  differential = 2,
  precise = 3,
  rtk_fixed = 4,
  rtk_float = 5,
  dead_reckoning = 6,
  manual = 7,
  simulated = 8
};

/// A position on WGS-84.
struct GnssFix {
  double lat = unknown;
  double lon = unknown;
  double alt = unknown;               ///< Above sea level.
  double geoid_separation = unknown;  ///< Add it to `alt` for the height above the ellipsoid.
  double speed = unknown;             ///< Over ground.
  double bearing = unknown;           ///< Direction of travel, clockwise from north.
  double heading = unknown;           ///< Where the vehicle points, clockwise from north.
  double std_east = unknown;
  double std_north = unknown;
  double std_up = unknown;
  double hdop = unknown;
  Time utc = no_time;  ///< The receiver's own time of the fix, since 1970.
  FixQuality quality = FixQuality::unstated;
  std::int16_t satellites = -1;  ///< -1 when unstated.

  static void describe(Fields<GnssFix>& f) {
    f.name("gnss_fix");
    f.add("lat", &GnssFix::lat, "deg").add("lon", &GnssFix::lon, "deg");
    f.add("alt", &GnssFix::alt, "m").add("geoid_separation", &GnssFix::geoid_separation, "m");
    f.add("speed", &GnssFix::speed, "m/s");
    f.add("bearing", &GnssFix::bearing, "rad").add("heading", &GnssFix::heading, "rad");
    f.add("std_east", &GnssFix::std_east, "m").add("std_north", &GnssFix::std_north, "m");
    f.add("std_up", &GnssFix::std_up, "m").add("hdop", &GnssFix::hdop).add("utc", &GnssFix::utc);
    f.add("quality", &GnssFix::quality).add("satellites", &GnssFix::satellites);
  }
};

struct Imu {
  Vector3 accel{};  ///< Specific force: +9.81 on z at rest.
  Vector3 gyro{};
  Quaternion orientation{};  ///< Of the sensor in east-north-up.
  Vector3 accel_variance{};
  Vector3 gyro_variance{};
  Vector3 orientation_variance{};  ///< About x, y and z.

  static void describe(Fields<Imu>& f) {
    f.name("imu");
    f.add("accel", &Imu::accel, "m/s^2").add("gyro", &Imu::gyro, "rad/s");
    f.add("orientation", &Imu::orientation);
    f.add("accel_variance", &Imu::accel_variance, "m^2/s^4");
    f.add("gyro_variance", &Imu::gyro_variance, "rad^2/s^2");
    f.add("orientation_variance", &Imu::orientation_variance, "rad^2");
  }
};

/// What the vehicle itself reports of its motion, at the middle of the rear axle.
struct Speed {
  double speed = unknown;  ///< Negative in reverse, if the sensor can tell.
  double yaw_rate = unknown;
  double accel = unknown;

  static void describe(Fields<Speed>& f) {
    f.name("speed").add("speed", &Speed::speed, "m/s");
    f.add("yaw_rate", &Speed::yaw_rate, "rad/s").add("accel", &Speed::accel, "m/s^2");
  }
};

struct WheelSpeeds {
  double front_left = unknown;
  double front_right = unknown;
  double rear_left = unknown;
  double rear_right = unknown;

  static void describe(Fields<WheelSpeeds>& f) {
    f.name("wheel_speeds");
    f.add("front_left", &WheelSpeeds::front_left, "m/s");
    f.add("front_right", &WheelSpeeds::front_right, "m/s");
    f.add("rear_left", &WheelSpeeds::rear_left, "m/s");
    f.add("rear_right", &WheelSpeeds::rear_right, "m/s");
  }
};

/// Where a vehicle is in a local east-north-up frame, and how it moves.
struct Pose {
  Vector3 position{};
  double roll = unknown;
  double pitch = unknown;
  double yaw = unknown;  ///< Counter-clockwise from east.
  Vector3 velocity{};    ///< In the vehicle's axes: x is the forward speed.
  Vector3 turn_rate{};   ///< In the vehicle's axes: z is the yaw rate.
  /// Of x, y, z, roll, pitch and yaw; row after row.
  std::array<double, 36> covariance = detail::all_unknown<36>();

  static void describe(Fields<Pose>& f) {
    f.name("pose").add("position", &Pose::position, "m");
    f.add("roll", &Pose::roll, "rad").add("pitch", &Pose::pitch, "rad");
    f.add("yaw", &Pose::yaw, "rad").add("velocity", &Pose::velocity, "m/s");
    f.add("turn_rate", &Pose::turn_rate, "rad/s").add("covariance", &Pose::covariance);
  }
};

struct PathPoint {
  Vector3 position{};
  double yaw = unknown;
  double speed = unknown;
  Time time = no_time;

  static void describe(Fields<PathPoint>& f) {
    f.name("path_point").add("position", &PathPoint::position, "m");
    f.add("yaw", &PathPoint::yaw, "rad").add("speed", &PathPoint::speed, "m/s");
    f.add("time", &PathPoint::time);
  }
};

/// A track or a plan, in a local east-north-up frame.
struct Path {
  using Element = PathPoint;
  static void describe(Fields<Path>& f) { f.name("path").elements("points"); }
};

}  // namespace tactus
