#pragma once

#include <optional>
#include <span>
#include <vector>

#include <Eigen/Core>

#include <tactus/types/vehicle.hpp>

namespace tactus::fusion {

/// The centre lines of lanes in the local frame. A look-up takes logarithmic time.
class LaneMap {
public:
  /// The place on a centre line that is nearest to a point.
  struct Foot {
    Eigen::Vector2d point;
    Eigen::Vector2d left;  ///< Of unit length, and square to the direction of travel.
  };

  /// Traffic follows the order of the points. One with no usable position ends a line.
  explicit LaneMap(std::span<const PathPoint> points);

  bool empty() const { return segments_.empty(); }
  /// Among the lanes within `reach` that run within 45 degrees of `yaw`.
  std::optional<Foot> nearest(const Eigen::Vector2d& point, double yaw, double reach) const;

private:
  struct Segment {
    Eigen::Vector2d from;
    Eigen::Vector2d to;
    /// The bounds of the subtree whose root this is.
    Eigen::Vector2d low = from.cwiseMin(to);
    Eigen::Vector2d high = from.cwiseMax(to);
  };
  struct Search;

  static void arrange(std::span<Segment> tree);

  /// A tree with no pointers: the root of a range is its middle, and the halves are its children.
  std::vector<Segment> segments_;
};

}  // namespace tactus::fusion
