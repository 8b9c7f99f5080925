#pragma once

#include <optional>

#include "../calibration.hpp"

namespace tactus::vision {

struct Pixel {
  double x = 0;
  double y = 0;
};

/// A line of sight with no lens distortion, in focal lengths: right of the optical centre, and
/// below the horizon. It meets a flat road `height / down` ahead and `height * right / down` aside.
struct Sight {
  double right = 0;
  double down = 0;
};

/// A camera that looks along a road, with no roll and a few degrees of pitch at most.
class RoadCamera {
public:
  /// `lens` is for the size of the images. `horizon` is a row of them, and `height` is in metres.
  /// Throws if the lens has thin-prism or tilt terms.
  RoadCamera(Calibration lens, double horizon, double height);

  const Calibration& lens() const { return lens_; }
  double horizon() const { return horizon_; }
  double height() const { return height_; }

  /// Empty where the distortion cannot be undone, as in the corners of some calibrations.
  std::optional<Sight> sight(Pixel pixel) const;
  Pixel pixel(Sight sight) const;

private:
  Calibration lens_;
  double horizon_;
  double height_;
  double horizon_below_axis_ = 0;
};

/// Stands in for a calibration: 58 degrees across, with no distortion.
Calibration typical_lens(std::uint32_t width, std::uint32_t height);

}  // namespace tactus::vision
