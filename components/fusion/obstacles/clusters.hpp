#pragma once

#include <span>
#include <vector>

#include <tactus/types/perception.hpp>

namespace tactus::fusion {

struct ClusterSettings {
  double gap = 0.5;  ///< Between two objects, on top of what the beams' spacing explains.
  std::size_t min_beams = 2;
  double range_deviation = 0.05;
};

/// Whether the scan says where its beams point.
bool has_angles(const LaserScan& scan);

/// Groups neighbouring returns into objects, in the scanner's axes. Narrow beams give the box
/// around what they hit. Beams over 5 degrees apart are taken to be as wide as that, and give the
/// nearest point, with a covariance as wide as a beam. Needs `has_angles(scan)`.
std::vector<Object> find_objects(const LaserScan& scan, std::span<const Beam> beams,
                                 const ClusterSettings& settings);

}  // namespace tactus::fusion
