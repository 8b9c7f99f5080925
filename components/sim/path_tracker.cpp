#include "path_tracker.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::sim {
namespace {

/// In points. The search is wide only at first, so that it does not jump at a crossing.
constexpr std::size_t reach = 20;

struct Foot {
  double distance;
  double left;
};

Foot foot_on(const Vector3& from, const Vector3& to, const Vector3& place) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  const Pose along{.position = from, .yaw = std::atan2(to.y - from.y, to.x - from.x)};
  const auto [ahead, left] = seen_from(along, place);
  return {std::hypot(ahead - std::clamp(ahead, 0.0, length), left), left};
}

}  // namespace

Local seen_from(const Pose& pose, const Vector3& place) {
  const double x = place.x - pose.position.x;
  const double y = place.y - pose.position.y;
  return {x * std::cos(pose.yaw) + y * std::sin(pose.yaw),
          y * std::cos(pose.yaw) - x * std::sin(pose.yaw)};
}

std::size_t PathTracker::find(std::span<const PathPoint> path, const Vector3& place) {
  const std::size_t stretches = path.size() - 1;
  index_ = std::min(index_, stretches - 1);
  const std::size_t first = found_ ? index_ - std::min(index_, reach) : 0;
  const std::size_t end = found_ ? std::min(index_ + reach, stretches) : stretches;
  double nearest = HUGE_VAL;
  for (std::size_t i = first; i < end; ++i) {
    const double distance = foot_on(path[i].position, path[i + 1].position, place).distance;
    if (!(distance < nearest)) continue;
    nearest = distance;
    index_ = i;
    found_ = true;
  }
  return index_;
}

double PathTracker::offset(std::span<const PathPoint> path, const Vector3& place) {
  const std::size_t i = find(path, place);
  return foot_on(path[i].position, path[i + 1].position, place).left;
}

}  // namespace tactus::sim
