#include "local_frame.hpp"

#include <cmath>
#include <numbers>

#include <GeographicLib/AzimuthalEquidistant.hpp>

#include <tactus/error.hpp>

namespace tactus::gnss {
namespace {

using std::numbers::pi;

constexpr double earth_radius = 6.371e6;
constexpr double max_altitude = 1e5;
constexpr double max_distance = 2.04e7;  // Just past the far side of the Earth.

// Places in a pose's covariance.
constexpr int xx = 0;
constexpr int xy = 1;
constexpr int yx = 6;
constexpr int yy = 7;
constexpr int zz = 14;

bool in_range(double lat, double lon) { return std::abs(lat) <= 90 && lon >= -180 && lon <= 360; }
double known_altitude(double alt) { return std::abs(alt) <= max_altitude ? alt : unknown; }

/// A deviation of 0 means that the receiver does not know.
double variance_of(double deviation) { return deviation > 0 ? deviation * deviation : unknown; }

/// The angle from the map's y axis to true north, counter-clockwise, at a point whose line from the
/// origin arrives with `azimuth` degrees.
double convergence(double x, double y, double azimuth) {
  return std::hypot(x, y) < 1e-3 ? 0 : azimuth * pi / 180 - std::atan2(x, y);
}

/// Clockwise from north, from 0 to 2 pi.
double compass(double yaw, double north) {
  return pi + std::remainder(north - yaw - pi / 2, 2 * pi);
}

}  // namespace

bool has_position(const GnssFix& fix) {
  return fix.quality != FixQuality::none && in_range(fix.lat, fix.lon) &&
         (fix.lat != 0 || fix.lon != 0);
}

GnssFix origin_from(std::span<const double> coordinates) {
  if (coordinates.size() != 2 && coordinates.size() != 3) {
    throw Error("must be [latitude, longitude] or [latitude, longitude, altitude]");
  }
  const GnssFix origin{.lat = coordinates[0],
                       .lon = coordinates[1],
                       .alt = coordinates.size() == 3 ? coordinates[2] : 0};
  if (!in_range(origin.lat, origin.lon) || std::isnan(known_altitude(origin.alt))) {
    throw Error(
        "must have a latitude from -90 to 90 degrees, a longitude from -180 to 360, and an "
        "altitude within 100 km of sea level");
  }
  return origin;
}

LocalFrame::LocalFrame(const GnssFix& origin)
    : origin_{.lat = origin.lat,
              .lon = origin.lon,
              .alt = std::isnan(known_altitude(origin.alt)) ? 0 : origin.alt},
      scale_(1 + origin_.alt / earth_radius) {}

Pose LocalFrame::to_local(const GnssFix& fix) const {
  double x = 0;
  double y = 0;
  double azimuth = 0;
  double stretch = 0;
  GeographicLib::AzimuthalEquidistant{}.Forward(origin_.lat, origin_.lon, fix.lat, fix.lon, x, y,
                                                azimuth, stretch);
  const double north = convergence(x, y, azimuth);

  Pose pose;
  pose.position = {scale_ * x, scale_ * y, known_altitude(fix.alt) - origin_.alt};
  pose.yaw = std::remainder(pi / 2 + north - fix.bearing, 2 * pi);
  if (fix.speed >= 0) pose.velocity.x = fix.speed;

  const double c = std::cos(north);
  const double s = std::sin(north);
  const double to_east = variance_of(fix.std_east);
  const double to_north = variance_of(fix.std_north);
  pose.covariance[xx] = c * c * to_east + s * s * to_north;
  pose.covariance[yy] = s * s * to_east + c * c * to_north;
  pose.covariance[xy] = pose.covariance[yx] = c * s * (to_east - to_north);
  pose.covariance[zz] = variance_of(fix.std_up);
  return pose;
}

GnssFix LocalFrame::to_geodetic(const Pose& pose) const {
  const double x = pose.position.x / scale_;
  const double y = pose.position.y / scale_;
  GnssFix fix;
  if (!(std::hypot(x, y) <= max_distance)) return fix;

  double azimuth = 0;
  double stretch = 0;
  GeographicLib::AzimuthalEquidistant{}.Reverse(origin_.lat, origin_.lon, x, y, fix.lat, fix.lon,
                                                azimuth, stretch);
  const double north = convergence(x, y, azimuth);
  fix.alt = origin_.alt + pose.position.z;
  fix.speed = std::abs(pose.velocity.x);
  fix.heading = compass(pose.yaw, north);
  fix.bearing = pose.velocity.x < 0 ? compass(pose.yaw + pi, north) : fix.heading;

  const double c = std::cos(north);
  const double s = std::sin(north);
  const auto& p = pose.covariance;
  const double mixed = std::isnan(p[xy]) ? 0 : 2 * c * s * p[xy];
  fix.std_east = std::sqrt(c * c * p[xx] + s * s * p[yy] + mixed);
  fix.std_north = std::sqrt(s * s * p[xx] + c * c * p[yy] - mixed);
  fix.std_up = std::sqrt(p[zz]);
  return fix;
}

}  // namespace tactus::gnss
