#pragma once

#include <vector>

#include "../image.hpp"
#include "road_camera.hpp"

namespace tactus::vision {

/// A short, straight piece of a painted line.
struct Stroke {
  Sight far;
  Sight near;
  /// The logarithm of the ratio of its ends' distances. It does not depend on the image's size,
  /// and distant dashes count although they have few pixels.
  double length = 0;
  double evidence = 0;  ///< Its length, less if it is faint.
  /// Its say against other strokes: its evidence, and far less if it is duller than the image's
  /// best paint. So a short dash outvotes a long seam beside it.
  double weight = 0;

  double boldness() const { return weight / length; }
};

/// The paint of a bgr8 image, up to about 40 m ahead.
std::vector<Stroke> find_strokes(const View& image, const RoadCamera& camera);

}  // namespace tactus::vision
