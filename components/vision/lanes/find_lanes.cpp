#include "find_lanes.hpp"

#include <algorithm>

#include "lane_fit.hpp"
#include "straight_fit.hpp"

namespace tactus::vision {
namespace {

/// Where the lines end in the image, 28 m from a car. Beyond it, a bend leaves any straight line.
constexpr double drawn_from_down = 0.045;

LaneLine lane_line(const LaneFit& lane, const Marking& side, const RoadCamera& camera) {
  const Course& course = lane.course;
  const auto& [left, right] = lane.sides;
  // A dashed line is known across its gaps, as far as either line has paint.
  const double near = std::max(left.nearest, right.nearest);
  const double far = std::max(std::min(left.farthest, right.farthest),
                              std::min(course.horizon + drawn_from_down, near / 2));
  std::array<Pixel, 16> curve;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const double down = near + (far - near) * static_cast<double>(i) / (curve.size() - 1);
    curve[i] = camera.pixel({course.right(side.aside, down), down});
  }
  const StraightFit line{curve};
  const Pixel from = line.at(curve.front().y);
  const Pixel to = line.at(curve.back().y);
  return {.offset = -side.aside * camera.height(),
          .slope = -course.heading,
          .curvature = -2 * course.bend / camera.height(),
          .x0 = from.x,
          .y0 = from.y,
          .x1 = to.x,
          .y1 = to.y};
}

}  // namespace

Lanes find_lanes(const View& image, const RoadCamera& camera) {
  const std::optional<LaneFit> lane = fit_lane(find_strokes(image, camera), camera.height());
  if (!lane) return {};
  const LaneLine left = lane_line(*lane, lane->sides[0], camera);
  const LaneLine right = lane_line(*lane, lane->sides[1], camera);
  return {.valid = true,
          .offset = -(left.offset + right.offset) / 2,
          .width = left.offset - right.offset,
          .left = left,
          .right = right};
}

}  // namespace tactus::vision
