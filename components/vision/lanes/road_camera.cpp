#include "road_camera.hpp"

#include <algorithm>
#include <cmath>

#include <tactus/error.hpp>

namespace tactus::vision {
namespace {

constexpr std::size_t lens_terms = 8;

}  // namespace

RoadCamera::RoadCamera(Calibration lens, double horizon, double height)
    : lens_(std::move(lens)), horizon_(horizon), height_(height) {
  std::vector<double>& terms = lens_.distortion;
  terms.resize(std::max(terms.size(), lens_terms));
  if (std::any_of(terms.begin() + lens_terms, terms.end(), [](double k) { return k != 0; })) {
    throw Error(
        "the calibration has thin-prism or tilt terms; put a vision.undistort before this "
        "component, and give it a calibration with no distortion");
  }
  const std::optional<Sight> ahead = sight({lens_.cx, horizon});
  horizon_below_axis_ = ahead ? ahead->down : (horizon - lens_.cy) / lens_.fy;
}

std::optional<Sight> RoadCamera::sight(Pixel pixel) const {
  // The lens model has no closed inverse, but it is close enough to the identity to iterate.
  Sight guess{0, -horizon_below_axis_};
  for (int step = 0; step < 50; ++step) {
    const Pixel seen = this->pixel(guess);
    if (std::hypot(pixel.x - seen.x, pixel.y - seen.y) < 0.01) return guess;
    guess.right += (pixel.x - seen.x) / lens_.fx;
    guess.down += (pixel.y - seen.y) / lens_.fy;
  }
  return std::nullopt;
}

Pixel RoadCamera::pixel(Sight sight) const {
  const std::vector<double>& k = lens_.distortion;
  const double x = sight.right;
  const double y = sight.down + horizon_below_axis_;
  const double r2 = x * x + y * y;
  const auto in_pixels = [&](double right, double down) {
    return Pixel{lens_.cx + lens_.fx * right, lens_.cy + lens_.fy * down};
  };
  if (lens_.model == LensModel::fisheye) {
    const double angle = std::atan(std::sqrt(r2));
    const double a2 = angle * angle;
    const double bent = angle * (1 + a2 * (k[0] + a2 * (k[1] + a2 * (k[2] + a2 * k[3]))));
    const double scale = r2 > 0 ? bent / std::sqrt(r2) : 1;
    return in_pixels(x * scale, y * scale);
  }
  const double scale =
      (1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]))) / (1 + r2 * (k[5] + r2 * (k[6] + r2 * k[7])));
  return in_pixels(x * scale + 2 * k[2] * x * y + k[3] * (r2 + 2 * x * x),
                   y * scale + 2 * k[3] * x * y + k[2] * (r2 + 2 * y * y));
}

Calibration typical_lens(std::uint32_t width, std::uint32_t height) {
  const double focal = 0.9 * width;
  return {width, height, focal, focal, (width - 1) / 2.0, (height - 1) / 2.0};
}

}  // namespace tactus::vision
