#include <cmath>

#include "components.hpp"
#include "options.hpp"
#include "path_tracker.hpp"

namespace tactus::sim {
namespace {

/// Pure pursuit: it steers along the arc that meets the path some way ahead.
class PathFollower : public Component {
public:
  Input<Pose> pose{this, "pose", "Of the middle of the rear axle. Each gives one command"};
  Input<Path> path{this, "path", "To be driven forwards, at the speeds of its points"};
  Output<double> steering{this, "steering", "The road wheels' angle in rad, to the left"};
  Output<double> speed{this, "speed", "In m/s; 0 at the end of the path, or with no position"};

  Property<double> wheelbase{
      this, "wheelbase", 2.7, "Of the vehicle", {.unit = "m", .min = 0.01, .max = 100}};
  Property<Duration> look_ahead{
      this,
      "look_ahead",
      std::chrono::milliseconds{700},
      "Aim at where the path is this much later. More is calmer, and cuts "
      "corners",
      {.min = 0, .max = 60}};
  Property<double> min_look_ahead{this,
                                  "min_look_ahead",
                                  4,
                                  "But at least this far ahead",
                                  {.unit = "m", .min = 0.1, .max = 1e3}};
  Property<double> cruise_speed{this, "cruise_speed", 5, "For points that state no speed",
                                size_options("m/s")};

  Trigger trigger() const override { return Trigger::triggered_by(pose); }

  void process() override {
    if (!path || path.element_count() < 2 || !std::isfinite(pose->position.x + pose->position.y)) {
      return command(0, 0);
    }
    if (path.sequence() != std::exchange(path_sequence_, path.sequence())) place_ = {};
    const std::span points = path.elements();
    const std::size_t next = place_.find(points, pose->position) + 1;
    const double wanted = std::isnan(points[next].speed) ? *cruise_speed : points[next].speed;
    if (wanted < 0) warn("the path goes backwards, which this follower cannot; it stops there");
    const bool arrived = next + 1 == points.size();
    // Straight on, until motion has shown the filter which way the vehicle faces.
    command(std::isfinite(pose->yaw) ? steer_along(points.subspan(next), wanted) : 0,
            arrived ? 0 : std::max(wanted, 0.0));
  }

  void reset() override { place_ = {}; }

private:
  double steer_along(std::span<const PathPoint> points, double pace) const {
    const double reach = std::max(*min_look_ahead, pace * to_seconds(look_ahead));
    for (const PathPoint& point : points) {
      const auto [ahead, left] = seen_from(*pose, point.position);
      const double square = ahead * ahead + left * left;
      if (square >= reach * reach) return std::atan(wheelbase * 2 * left / square);
    }
    return 0;
  }

  void command(double angle, double pace) {
    steering.write(angle);
    speed.write(pace);
  }

  PathTracker place_;
  std::uint64_t path_sequence_ = 0;
};

}  // namespace

PackageEntry path_follower_component() {
  return component<PathFollower>("path_follower", "Steers a vehicle along a path, by pure pursuit");
}

}  // namespace tactus::sim
