#pragma once

#include <span>

#include <tactus/types/vehicle.hpp>

namespace tactus::gnss {

/// False for a fix of quality none, out of range, unknown, or at 0 N 0 E, which is what many
/// receivers say before they know better.
bool has_position(const GnssFix& fix);

/// From latitude, longitude and an optional altitude. Throws `Error`.
GnssFix origin_from(std::span<const double> coordinates);

/// A map around an origin, in metres: x east, y north, and z the height above the origin.
///
/// It is the azimuthal equidistant projection at the origin's height, and within 10 km differs
/// from the tangent plane by less than a centimetre. Unlike that plane, it keeps x and y free of
/// the altitude, so it has an exact inverse with or without z, anywhere on Earth.
class LocalFrame {
public:
  /// With no altitude, the origin is at sea level.
  explicit LocalFrame(const GnssFix& origin);

  const GnssFix& origin() const { return origin_; }

  /// Yaw is the direction of travel. Needs `has_position(fix)`.
  Pose to_local(const GnssFix& fix) const;
  /// Latitude and longitude are NaN if the position is unknown or off the map.
  GnssFix to_geodetic(const Pose& pose) const;

private:
  GnssFix origin_;
  double scale_;  ///< Of lengths at the origin's height to those on the ellipsoid.
};

}  // namespace tactus::gnss
