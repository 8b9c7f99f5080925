#pragma once

#include <tactus/types/perception.hpp>
#include <tactus/types/vehicle.hpp>

#include "feed.hpp"
#include "range.hpp"
#include "tangent_plane.hpp"
#include "track.hpp"

// What the top view holds of its inputs. Places are metres east and north.
namespace tactus::studio {

struct Bounds {
  Range x;
  Range y;

  void include(QPointF point) { include({{point.x(), point.x()}, {point.y(), point.y()}}); }
  void include(const Bounds& other) {
    x.include(other.x);
    y.include(other.y);
  }
};

struct Placement {
  QPointF position;
  double yaw = unknown;
  std::array<double, 3> covariance{unknown, unknown, unknown};  ///< xx, xy and yy.
};

struct Obstacle {
  Placement placement;
  QPointF size;  ///< Length and width; not finite if unknown.
  QPointF velocity;
  std::int64_t id;
};

/// One input, ready to be drawn.
struct Sketch {
  std::vector<QPointF> points;
  std::vector<Obstacle> obstacles;
  std::optional<Placement> head;  ///< Where a track has got to.
  Bounds bounds;                  ///< Of all that it has had since it was cleared.
};

/// What the inputs of one top view share during a run. Safe from any thread.
class Ground {
public:
  /// `origin` is latitude, longitude and perhaps altitude. With none, the first fix is the origin.
  explicit Ground(const std::vector<double>& origin);

  QPointF project(const GnssFix& fix);
  /// The input whose pose is the vehicle's.
  void set_lead(const Feed* feed);
  /// Has no effect unless `feed` is the lead.
  void move_vehicle(const Feed* feed, const std::optional<Placement>& placement);
  std::optional<Placement> vehicle() const;

private:
  mutable std::mutex mutex_;
  std::optional<TangentPlane> plane_;
  const Feed* lead_ = nullptr;
  std::optional<Placement> vehicle_;
};

class GroundFeed : public Feed {
public:
  enum class Content { poses, fixes, path, scan, cloud, objects, unsupported };

  /// A scan, a cloud or a path with more is thinned.
  static constexpr std::size_t max_points = 30000;
  static constexpr std::size_t max_obstacles = 500;

  GroundFeed(ViewSpec::Input input, std::shared_ptr<Ground> ground);

  Content content() const { return content_; }
  Sketch sketch() const;

private:
  void take(const TactusSample& sample) override;
  void clear() override;

  void extend_track(const Placement& placement);
  void take_fix(const GnssFix& fix);
  void take_layer(const TactusSample& sample);
  void add_point(QPointF point);

  std::shared_ptr<Ground> ground_;
  Content content_;
  Track track_;
  Sketch sketch_;  ///< But for the points of the track.
};

}  // namespace tactus::studio
