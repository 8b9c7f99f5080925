#pragma once

#include <span>

#include "path_tracker.hpp"

namespace tactus::sim {

struct RoadView {
  std::uint32_t width;
  std::uint32_t height;
  double camera_height;
  double lane_width;
  double grain;  ///< The most that noise changes a pixel, in levels of 255.
  std::uint32_t grain_seed;
};

/// Draws a flat road of two lanes as a level pinhole camera sees it from `pose`, with a focal
/// length of 0.9 image widths. `lane` is the centre of the right lane, and `nearest` the index of
/// its point beside the camera.
void draw_road(const RoadView& view, const Pose& pose, std::span<const PathPoint> lane,
               std::size_t nearest, std::span<std::uint8_t> grey);

}  // namespace tactus::sim
