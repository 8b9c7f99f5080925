#pragma once

#include <span>

#include "road_camera.hpp"

namespace tactus::vision {

/// The least-squares line through pixels of at least two rows, as a column for each row.
class StraightFit {
public:
  explicit StraightFit(std::span<const Pixel> pixels) {
    for (const Pixel& pixel : pixels) {
      mean_.x += pixel.x / static_cast<double>(pixels.size());
      mean_.y += pixel.y / static_cast<double>(pixels.size());
    }
    double spread = 0;
    for (const Pixel& pixel : pixels) {
      slope_ += (pixel.x - mean_.x) * (pixel.y - mean_.y);
      spread += (pixel.y - mean_.y) * (pixel.y - mean_.y);
    }
    slope_ /= spread;
  }

  Pixel at(double row) const { return {mean_.x + slope_ * (row - mean_.y), row}; }

private:
  Pixel mean_;
  double slope_ = 0;
};

}  // namespace tactus::vision
