#pragma once

#include <vector>

#include "../image.hpp"
#include "road_camera.hpp"

namespace tactus::vision {

/// Where a row of the image crosses something like a painted line.
struct PaintMark {
  double column = 0;
  double contrast = 0;  ///< How far it stands out, as a share of the road's brightness.
  double level = 0;     ///< Its own brightness.
};

/// Finds narrow bands that are brighter or yellower than the road on both sides. Contrast is
/// relative to that road, so exposure and shadows cancel, and the edge of a shadow is no band.
class PaintScanner {
public:
  /// From left to right, in a row of a bgr8 image. `metre` is the pixels that one spans there.
  std::vector<PaintMark> scan(const View& image, std::uint32_t row, double metre);

private:
  // Running sums along the row, so that a mean costs the same at any width.
  std::vector<int> brightness_;
  std::vector<int> yellowness_;
  std::vector<double> grain_;
};

}  // namespace tactus::vision
