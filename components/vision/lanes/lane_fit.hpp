#pragma once

#include <array>

#include "course.hpp"

namespace tactus::vision {

/// A painted line along a course.
struct Marking {
  double aside = 0;
  double length = 0;  ///< Summed over its strokes, as are the next two.
  double evidence = 0;
  double weight = 0;
  double farthest = 0;  ///< The least `down` that has paint.
  double nearest = 0;

  double boldness() const { return weight / length; }
};

struct LaneFit {
  Course course;
  std::array<Marking, 2> sides;  ///< Left and right.
};

/// The lane that a camera `height` metres above the road is in. Empty unless the strokes show both
/// of its lines beyond doubt.
std::optional<LaneFit> fit_lane(std::span<const Stroke> strokes, double height);

}  // namespace tactus::vision
