#pragma once

#include <QPointF>
#include <array>

namespace tactus::studio {

/// East and north of a place on WGS-84, in metres. Within 10 km it agrees with `gnss.to_local` to
/// a centimetre, and the studio needs no geodesy library for it.
class TangentPlane {
public:
  /// In degrees and metres. An unknown altitude is sea level.
  TangentPlane(double latitude, double longitude, double altitude);

  QPointF project(double latitude, double longitude) const;

private:
  using Earthbound = std::array<double, 3>;

  Earthbound earthbound(double latitude, double longitude) const;

  double longitude_;
  double altitude_;
  double sin_latitude_;
  double cos_latitude_;
  Earthbound origin_;
};

}  // namespace tactus::studio
