#include "ground_feed.hpp"

#include <QTransform>
#include <numbers>

#include "drawing.hpp"

namespace tactus::studio {
namespace {

using Content = GroundFeed::Content;

Content content_of(const Feed& feed) {
  if (feed.carries<Pose>()) return Content::poses;
  if (feed.carries<GnssFix>()) return Content::fixes;
  if (feed.carries<Path>()) return Content::path;
  if (feed.carries<LaserScan>()) return Content::scan;
  if (feed.carries<PointCloud>()) return Content::cloud;
  return feed.carries<Objects>() ? Content::objects : Content::unsupported;
}

/// False for NaN, and for what is not on this planet.
bool is_on_ground(QPointF point) { return point.manhattanLength() < 1e8; }

/// Calls `visit` with at most `max_points` indices below `count`: one from each equal share. Where
/// in its share varies, since a fixed stride would leave out whole rings of a lidar.
template <class Visit>
void for_some(std::size_t count, Visit visit) {
  const std::size_t stride = (count + GroundFeed::max_points - 1) / GroundFeed::max_points;
  for (std::size_t start = 0, share = 0; start < count; start += stride, ++share) {
    const std::size_t scatter = (share * 2654435761U) >> 16U;
    visit(std::min(start + scatter % stride, count - 1));
  }
}

/// From the vehicle's axes to the ground's.
struct VehicleAxes {
  QPointF position;
  double yaw;
  QTransform rotation = QTransform{}.rotateRadians(yaw);

  QPointF place(double x, double y) const { return position + rotation.map(QPointF{x, y}); }

  Obstacle place(const Object& object) const {
    const auto& c = object.covariance;
    const QTransform turned =
        rotation.transposed() * QTransform{c[0], c[1], c[1], c[5], 0, 0} * rotation;
    return {{place(object.position.x, object.position.y),
             yaw + (std::isfinite(object.yaw) ? object.yaw : 0),
             {turned.m11(), turned.m12(), turned.m22()}},
            {object.size.x, object.size.y},
            rotation.map(QPointF{object.velocity.x, object.velocity.y}),
            object.id};
  }
};

}  // namespace

Ground::Ground(const std::vector<double>& origin) {
  if (origin.size() >= 2) plane_.emplace(origin[0], origin[1], origin.size() > 2 ? origin[2] : 0);
}

QPointF Ground::project(const GnssFix& fix) {
  const std::scoped_lock lock{mutex_};
  if (!plane_) plane_.emplace(fix.lat, fix.lon, fix.alt);
  return plane_->project(fix.lat, fix.lon);
}

void Ground::set_lead(const Feed* feed) {
  const std::scoped_lock lock{mutex_};
  if (std::exchange(lead_, feed) != feed) vehicle_.reset();
}

void Ground::move_vehicle(const Feed* feed, const std::optional<Placement>& placement) {
  const std::scoped_lock lock{mutex_};
  if (feed == lead_) vehicle_ = placement;
}

std::optional<Placement> Ground::vehicle() const {
  const std::scoped_lock lock{mutex_};
  return vehicle_;
}

GroundFeed::GroundFeed(ViewSpec::Input input, std::shared_ptr<Ground> ground)
    : Feed(std::move(input)), ground_(std::move(ground)), content_(content_of(*this)) {}

Sketch GroundFeed::sketch() const {
  const auto held = lock();
  Sketch sketch = sketch_;
  if (!track_.points().empty()) sketch.points = track_.points();
  return sketch;
}

void GroundFeed::take(const TactusSample& sample) {
  if (content_ == Content::poses) {
    const auto& pose = head_of<Pose>(sample);
    const auto& c = pose.covariance;
    extend_track({{pose.position.x, pose.position.y}, pose.yaw, {c[0], c[1], c[7]}});
  } else if (content_ == Content::fixes) {
    take_fix(head_of<GnssFix>(sample));
  } else {
    take_layer(sample);
  }
}

void GroundFeed::clear() {
  track_.clear();
  sketch_ = {};
  ground_->move_vehicle(this, std::nullopt);
}

void GroundFeed::extend_track(const Placement& placement) {
  if (!is_on_ground(placement.position)) return track_.add(line_break);
  track_.add(placement.position);
  sketch_.head = placement;
  sketch_.bounds.include(placement.position);
  ground_->move_vehicle(this, placement);
}

void GroundFeed::take_fix(const GnssFix& fix) {
  // Many receivers say 0 N 0 E until they know better.
  const bool placed = fix.quality != FixQuality::none && std::abs(fix.lat) <= 90 &&
                      std::abs(fix.lon) <= 360 && (fix.lat != 0 || fix.lon != 0);
  if (!placed) return track_.add(line_break);
  const double compass = std::isfinite(fix.heading) ? fix.heading : fix.bearing;
  extend_track({ground_->project(fix),
                std::numbers::pi / 2 - compass,
                {fix.std_east * fix.std_east, 0, fix.std_north * fix.std_north}});
}

void GroundFeed::take_layer(const TactusSample& sample) {
  const Placement vehicle = ground_->vehicle().value_or(Placement{});
  const VehicleAxes axes{vehicle.position, std::isfinite(vehicle.yaw) ? vehicle.yaw : 0};
  sketch_.points.clear();
  sketch_.obstacles.clear();

  if (content_ == Content::path) {
    const auto points = elements_of<Path>(sample);
    for_some(points.size(),
             [&](std::size_t i) { add_point({points[i].position.x, points[i].position.y}); });
  } else if (content_ == Content::cloud) {
    const auto points = elements_of<PointCloud>(sample);
    for_some(points.size(),
             [&](std::size_t i) { add_point(axes.place(points[i].x, points[i].y)); });
  } else if (content_ == Content::scan) {
    const auto& scan = head_of<LaserScan>(sample);
    const auto beams = elements_of<LaserScan>(sample);
    for_some(beams.size(), [&](std::size_t i) {
      const double range = beams[i].range;
      if (range <= 0 || range < scan.range_min || range > scan.range_max) {
        return add_point(line_break);
      }
      const double angle = scan.angle_min + static_cast<double>(i) * scan.angle_step;
      add_point(axes.place(range * std::cos(angle), range * std::sin(angle)));
    });
  } else if (content_ == Content::objects) {
    const auto objects = elements_of<Objects>(sample);
    for (const Object& object : objects.first(std::min(objects.size(), max_obstacles))) {
      const Obstacle obstacle = axes.place(object);
      if (!is_on_ground(obstacle.placement.position)) continue;
      sketch_.obstacles.push_back(obstacle);
      sketch_.bounds.include(obstacle.placement.position);
    }
  }
}

void GroundFeed::add_point(QPointF point) {
  const bool valid = is_on_ground(point);
  sketch_.points.push_back(valid ? point : line_break);
  if (valid) sketch_.bounds.include(point);
}

}  // namespace tactus::studio
