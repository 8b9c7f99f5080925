#pragma once

#include <optional>
#include <span>

#include "strokes.hpp"

namespace tactus::vision {

/// How a flat road runs through the image. Its lines are parallel parabolas on the ground, so in
/// the image they differ only in `aside`: how far right of the camera they pass, in camera heights.
struct Course {
  double heading = 0;  ///< The `right` at which a straight road vanishes.
  double horizon = 0;  ///< The `down` at which it does; pitch and hills move it from 0.
  double bend = 0;     ///< To the right: half the curvature, times the camera's height.

  /// Where the line at `aside` is seen.
  double right(double aside, double down) const {
    return heading + aside * (down - horizon) + bend / (down - horizon);
  }

  /// The line that the stroke is part of. Empty if it does not run along the road.
  std::optional<double> aside(const Stroke& stroke) const;
};

/// How far the true horizon may lie from the one that was given, in focal lengths.
inline constexpr double horizon_slack = 0.02;

/// The course, from a coarse grid, along which the strokes best line up on both sides of the camera
/// and at most `reach` camera heights from it.
Course search_course(std::span<const Stroke> strokes, double reach);

}  // namespace tactus::vision
