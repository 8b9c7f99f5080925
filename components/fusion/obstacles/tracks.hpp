#pragma once

#include <memory>
#include <vector>

#include <tactus/time.hpp>

#include "axes.hpp"
#include "box.hpp"

namespace tactus::fusion {

/// An object that a sensor has seen, with every value checked.
struct Detection {
  std::uint64_t serial;  ///< No other detection has the same.
  ObjectClass category;
  Box box;
  /// The point of the box that is nearest to the vehicle, and its velocity.
  Eigen::Vector4d value;
  Eigen::Matrix4d covariance;
  bool has_velocity;

  /// Nothing if the position is of no use.
  static std::optional<Detection> of(const Object& object, std::uint64_t serial);
};

/// All that one sensor saw at one time.
using Sweep = std::shared_ptr<const std::vector<Detection>>;

/// Follows the point of an obstacle that is nearest to the vehicle. Every kind of sensor sees that
/// point, whereas the middle of what it sees moves with the view.
struct Track {
  Eigen::Vector4d state;  ///< The point and its velocity over the ground, in the vehicle's axes.
  Eigen::Matrix4d covariance;
  Box shape;  ///< As last seen, from that point.
  ObjectClass category;
  Time seen;
  Time shape_seen;
  /// The serials of its first detections. A late one may come before them, but they stay its own.
  std::vector<std::uint64_t> founders;

  Box box() const { return {state.head<2>() + shape.centre, shape.half, shape.yaw}; }
};

/// A Kalman filter of constant velocity for each obstacle, with the likeliest pairs of track and
/// detection matched first.
///
/// It is a value that holds all its state, as a `Chronology` needs. Times must be in order.
class Tracks {
public:
  static constexpr std::size_t most = 256;

  struct Settings {
    double acceleration_noise = 1;  ///< In m^2/s^3, on each axis.
    std::size_t confirmations = 3;
    Duration coast = std::chrono::seconds{1};
  };

  explicit Tracks(const Settings& settings) : settings_(settings) {}

  void update(Time time, const OwnMotion& motion);
  void update(Time time, const Sweep& sweep);
  void advance_to(Time time);

  /// The oldest first.
  const std::vector<Track>& all() const { return tracks_; }
  bool is_confirmed(const Track& track) const {
    return track.founders.size() >= settings_.confirmations;
  }
  /// With no id.
  Object describe(const Track& track) const;
  /// How many detections of the last observation found no room for a track.
  std::size_t crowded_out() const { return crowded_out_; }

private:
  Detection over_ground(Detection detection) const;
  /// For each detection its track, or null.
  std::vector<Track*> match(const std::vector<Detection>& detections);
  void correct(Track& track, const Detection& detection) const;
  void begin_track(const Detection& detection);
  void drop_doubles();

  Settings settings_;
  Time time_ = no_time;
  OwnMotion motion_;
  bool knows_motion_ = false;
  std::vector<Track> tracks_;
  std::size_t crowded_out_ = 0;
};

}  // namespace tactus::fusion
