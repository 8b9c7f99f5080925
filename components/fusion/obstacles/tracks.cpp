#include "tracks.hpp"

#include <algorithm>

#include <Eigen/LU>

namespace tactus::fusion {
namespace {

using RowMajor4d = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;

/// Squared distances in standard deviations, which one true detection in a thousand exceeds.
constexpr double position_gate = 13.8;
constexpr double full_gate = 18.5;
/// Sensors disagree by about this on where an obstacle begins, whatever they state.
constexpr double outline_variance = 0.2 * 0.2;
/// How fast the nearest point wanders over an obstacle, in m^2/s.
constexpr double outline_diffusion = 0.1;
constexpr double unseen_velocity_variance = 15 * 15;
/// So large that the velocity of a detection that has none counts for nothing.
constexpr double no_information = 1e8;
constexpr double same_obstacle_within = 0.7;
constexpr std::size_t most_founders = 16;

/// The stated covariance of two values if it is one, and else `usual` on each.
Eigen::Matrix2d checked_covariance(Eigen::Matrix2d stated, double usual) {
  stated(1, 0) = stated(0, 1) = std::isnan(stated(0, 1)) ? 0 : stated(0, 1);
  const bool valid =
      stated.diagonal().minCoeff() >= 0 && stated.trace() < 1e6 && stated.determinant() >= 0;
  return valid ? stated : Eigen::Matrix2d{usual * Eigen::Matrix2d::Identity()};
}

Eigen::Vector2d nearest_point(const Box& box) { return box.nearest_to(Eigen::Vector2d::Zero()); }

void set_shape(Track& track, const Box& box) {
  track.shape = {box.centre - nearest_point(box), box.half, box.yaw};
}

/// How far the obstacle is from where the track expects it. The nearest points alone would not do:
/// on a side that faces the vehicle, the least turn moves that point a long way.
Eigen::Vector2d displacement(const Track& track, const Detection& detection) {
  const Eigen::Vector2d point = track.state.head<2>();
  Eigen::Vector2d miss = detection.value.head<2>() - point;
  if (track.shape.is_point()) return miss;
  const Box expected = track.box();
  if (detection.box.is_point()) {
    const Eigen::Vector2d across = turned_left(point).normalized();
    return point + miss - expected.nearest_to(point + across * across.dot(miss));
  }
  // Of each two opposite edges, the one that has moved less: the other may have been hidden.
  Eigen::Vector2d shift = detection.box.centre - expected.centre;
  for (int axis = 0; axis < 2; ++axis) {
    const Eigen::Vector2d along = Eigen::Vector2d::Unit(axis);
    const double growth = detection.box.reach_along(along) - expected.reach_along(along);
    shift[axis] -= std::copysign(std::abs(growth), shift[axis]);
  }
  return shift;
}

Eigen::Vector4d residual(const Track& track, const Detection& detection) {
  Eigen::Vector4d miss = detection.value - track.state;
  miss.head<2>() = displacement(track, detection);
  if (!detection.has_velocity) miss.tail<2>().setZero();
  return miss;
}

/// For a detection that found no partner: whether it may be another part of a known outline.
bool lies_on(const Track& track, const Detection& detection) {
  const Eigen::Vector2d point = detection.value.head<2>();
  const Eigen::Vector2d miss = point - track.box().nearest_to(point);
  return !detection.has_velocity && !track.shape.is_point() &&
         miss.dot(detection.covariance.topLeftCorner<2, 2>().inverse() * miss) <= position_gate / 2;
}

bool are_one_obstacle(const Track& a, const Track& b) {
  const Eigen::Vector2d between = a.state.head<2>() - b.state.head<2>();
  if (between.norm() > 2 * (a.shape.half + b.shape.half).sum() + same_obstacle_within) return false;
  const double apart =
      std::min(a.box().distance_to(b.state.head<2>()), b.box().distance_to(a.state.head<2>()));
  const Eigen::Vector2d drift = a.state.tail<2>() - b.state.tail<2>();
  const Eigen::Matrix2d spread = (a.covariance + b.covariance).bottomRightCorner<2, 2>();
  return apart <= same_obstacle_within && drift.dot(spread.inverse() * drift) <= position_gate;
}

}  // namespace

std::optional<Detection> Detection::of(const Object& object, std::uint64_t serial) {
  const std::optional<Box> box = box_of(object);
  if (!box) return std::nullopt;
  const std::optional<Eigen::Vector2d> velocity = relative_velocity_of(object);
  const Eigen::Map<const RowMajor4d> stated{object.covariance.data()};
  const Eigen::Matrix2d one = Eigen::Matrix2d::Identity();

  Eigen::Vector4d value;
  value << nearest_point(*box), velocity.value_or(Eigen::Vector2d::Zero());
  Eigen::Matrix4d covariance = Eigen::Matrix4d::Zero();
  covariance.topLeftCorner<2, 2>() =
      checked_covariance(stated.topLeftCorner<2, 2>(), 0.5 * 0.5) + outline_variance * one;
  covariance.bottomRightCorner<2, 2>() = checked_covariance(stated.bottomRightCorner<2, 2>(), 1) +
                                         (velocity ? 0.1 * 0.1 : no_information) * one;
  return Detection{serial, object.category, *box, value, covariance, velocity.has_value()};
}

void Tracks::advance_to(Time time) {
  const Time from = std::exchange(time_, std::max(time, time_));
  std::erase_if(tracks_, [this](const Track& track) {
    return time_ - track.seen > (is_confirmed(track) ? settings_.coast : settings_.coast / 3);
  });
  if (tracks_.empty() || time_ == from) return;

  const double dt = to_seconds(time_ - from);
  const double turn = motion_.yaw_rate * dt;
  const Eigen::Matrix2d back = rotation_by(-turn);
  const Eigen::Matrix2d one = Eigen::Matrix2d::Identity();
  const double q = settings_.acceleration_noise * dt;
  Eigen::Matrix4d step;
  step << back, dt * back, 0 * one, back;
  Eigen::Matrix4d noise;
  noise << (q * dt * dt / 3 + outline_diffusion * dt) * one, q * dt / 2 * one, q * dt / 2 * one,
      q * one;

  for (Track& track : tracks_) {
    track.state.head<2>() -= motion_.travel(dt);
    track.state = step * track.state;
    track.covariance = step * track.covariance * step.transpose() + noise;
    track.shape = {back * track.shape.centre, track.shape.half, track.shape.yaw - turn};
    if (time_ - track.shape_seen > settings_.coast) track.shape = {};
    // The nearest point slides along an obstacle that the vehicle passes.
    const Box box = track.box();
    track.state.head<2>() = nearest_point(box);
    set_shape(track, box);
  }
}

void Tracks::update(Time time, const OwnMotion& motion) {
  advance_to(time);
  crowded_out_ = 0;
  if (!std::exchange(knows_motion_, true)) {
    for (Track& track : tracks_) track.state.tail<2>() += motion.velocity_at(track.state.head<2>());
  }
  motion_ = motion;
}

void Tracks::update(Time time, const Sweep& sweep) {
  advance_to(time);
  crowded_out_ = 0;
  std::vector<Detection> detections = *sweep;
  for (Detection& detection : detections) detection = over_ground(detection);
  const std::vector<Track*> matches = match(detections);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i] != nullptr) correct(*matches[i], detections[i]);
  }
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i] == nullptr) begin_track(detections[i]);
  }
  drop_doubles();
}

Detection Tracks::over_ground(Detection detection) const {
  if (!detection.has_velocity) return detection;
  detection.value.tail<2>() += motion_.velocity_at(detection.box.centre);
  // In a turn, it matters on which part of the obstacle the velocity was measured.
  constexpr double usual_reach = 2;
  detection.covariance.diagonal().tail<2>().array() += std::pow(motion_.yaw_rate * usual_reach, 2);
  return detection;
}

std::vector<Track*> Tracks::match(const std::vector<Detection>& detections) {
  // Whether the track is still in doubt, the cost, the track and the detection.
  std::vector<std::tuple<bool, double, std::size_t, std::size_t>> pairs;
  for (std::size_t t = 0; t < tracks_.size(); ++t) {
    for (std::size_t d = 0; d < detections.size(); ++d) {
      const Eigen::Matrix4d spread = tracks_[t].covariance + detections[d].covariance;
      const double gate = detections[d].has_velocity ? full_gate : position_gate;
      const double reach = std::sqrt(gate * (spread(0, 0) + spread(1, 1))) +
                           2 * (tracks_[t].shape.half + detections[d].box.half).sum();
      if ((detections[d].value - tracks_[t].state).head<2>().norm() > reach) continue;
      const Eigen::Vector4d miss = residual(tracks_[t], detections[d]);
      const double distance = miss.dot(spread.inverse() * miss);
      if (!(distance <= gate)) continue;
      const double vagueness = std::log(spread.topLeftCorner<2, 2>().determinant());
      pairs.emplace_back(!is_confirmed(tracks_[t]), distance + vagueness, t, d);
    }
  }
  std::ranges::sort(pairs);

  std::vector<Track*> matches(detections.size());
  std::vector<bool> taken(tracks_.size());
  for (const auto& [in_doubt, cost, t, d] : pairs) {
    if (taken[t] || matches[d] != nullptr) continue;
    taken[t] = true;
    matches[d] = &tracks_[t];
  }
  return matches;
}

void Tracks::correct(Track& track, const Detection& detection) const {
  const Eigen::Matrix4d gain =
      track.covariance * (track.covariance + detection.covariance).inverse();
  const Eigen::Vector4d miss = residual(track, detection);
  // With a new outline comes a new nearest point.
  if (!detection.box.is_point()) track.state.head<2>() = detection.value.head<2>() - miss.head<2>();
  track.state += gain * miss;
  const Eigen::Matrix4d reduced = track.covariance - gain * track.covariance;
  track.covariance = (reduced + reduced.transpose()) / 2;
  track.seen = time_;
  if (!detection.box.is_point()) {
    set_shape(track, detection.box);
    track.shape_seen = time_;
  }
  if (detection.category != ObjectClass::other) track.category = detection.category;
  if (track.founders.size() < std::max(most_founders, settings_.confirmations)) {
    track.founders.push_back(detection.serial);
  }
}

void Tracks::begin_track(const Detection& detection) {
  if (std::ranges::any_of(tracks_, [&](const Track& old) { return lies_on(old, detection); }))
    return;
  Track track{.state = detection.value,
              .covariance = detection.covariance,
              .shape = {},
              .category = detection.category,
              .seen = time_,
              .shape_seen = time_,
              .founders = {detection.serial}};
  set_shape(track, detection.box);
  if (!detection.has_velocity) {
    track.covariance.bottomRightCorner<2, 2>() =
        unseen_velocity_variance * Eigen::Matrix2d::Identity();
  }
  if (tracks_.size() == most) {
    // What is near matters most.
    ++crowded_out_;
    const auto range = [](const Track& other) { return other.state.head<2>().norm(); };
    const auto farthest = std::ranges::max_element(tracks_, {}, range);
    if (range(*farthest) <= range(track)) return;
    tracks_.erase(farthest);
  }
  tracks_.push_back(std::move(track));
}

/// Two sensors, or two parts of one outline, may each have begun a track on the same obstacle.
void Tracks::drop_doubles() {
  std::vector<Track> kept;
  for (Track& track : tracks_) {
    const auto twin =
        std::ranges::find_if(kept, [&](const Track& old) { return are_one_obstacle(old, track); });
    if (twin == kept.end()) {
      kept.push_back(std::move(track));
    } else if (is_confirmed(track) && !is_confirmed(*twin)) {
      *twin = std::move(track);
    }
  }
  tracks_ = std::move(kept);
}

Object Tracks::describe(const Track& track) const {
  const Box box = track.box();
  const Eigen::Vector2d velocity = track.state.tail<2>() - motion_.velocity_at(box.centre);
  Object object{.category = track.category,
                .confidence = 1 - to_seconds(time_ - track.seen) / to_seconds(settings_.coast),
                .position = {box.centre.x(), box.centre.y()},
                .velocity = {velocity.x(), velocity.y()}};
  if (!box.is_point()) {
    object.size = {2 * box.half.x(), 2 * box.half.y()};
    object.yaw = box.yaw;
  }
  Eigen::Map<RowMajor4d>{object.covariance.data()} = track.covariance;
  return object;
}

}  // namespace tactus::fusion
