#include "tangent_plane.hpp"

#include <QtMath>

namespace tactus::studio {

TangentPlane::TangentPlane(double latitude, double longitude, double altitude)
    : longitude_(longitude),
      altitude_(std::abs(altitude) <= 1e5 ? altitude : 0),
      sin_latitude_(std::sin(qDegreesToRadians(latitude))),
      cos_latitude_(std::cos(qDegreesToRadians(latitude))),
      origin_(earthbound(latitude, longitude)) {}

QPointF TangentPlane::project(double latitude, double longitude) const {
  const auto [x, y, z] = earthbound(latitude, longitude);
  return {y, cos_latitude_ * (z - origin_[2]) - sin_latitude_ * (x - origin_[0])};
}

/// From the Earth's centre, at the origin's altitude: x through the origin's meridian, z north.
TangentPlane::Earthbound TangentPlane::earthbound(double latitude, double longitude) const {
  constexpr double semi_major_axis = 6378137;
  constexpr double eccentricity_squared = 6.69437999014e-3;
  const double sine = std::sin(qDegreesToRadians(latitude));
  const double normal = semi_major_axis / std::sqrt(1 - eccentricity_squared * sine * sine);
  const double from_axis = (normal + altitude_) * std::cos(qDegreesToRadians(latitude));
  const double east = qDegreesToRadians(longitude - longitude_);
  return {from_axis * std::cos(east), from_axis * std::sin(east),
          (normal * (1 - eccentricity_squared) + altitude_) * sine};
}

}  // namespace tactus::studio
