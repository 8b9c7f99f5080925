#pragma once

#include <span>
#include <vector>

#include <tactus/types/vehicle.hpp>

namespace tactus::sim {

enum class RouteName { town, parking, field, highway, slalom, urban, tunnel };

/// How well satellites can be received.
enum class Zone { open_sky, urban, tunnel };

/// A stretch over which the speed changes smoothly, and the wheel is turned and turned back.
struct Leg {
  double seconds;
  double end_speed;  ///< Negative in reverse. A leg does not pass through 0.
  double turn = 0;   ///< In degrees, to the left.
};

struct Route {
  static Route named(RouteName name);

  Duration length() const;
  Zone zone_at(Duration time) const;

  std::span<const Leg> legs;
  Zone zone = Zone::open_sky;  ///< Outside the tunnel.
  Duration tunnel_from{};
  Duration tunnel_to{};
  double weave = 0;  ///< How far the vehicle strays to either side of its lane's centre.
};

/// Of the middle of the rear axle.
struct Motion {
  double x = 0;
  double y = 0;
  double yaw = 0;
  double yaw_rate = 0;
  double speed = 0;
  double accel = 0;
};

/// Motion is integrated in steps of this length, so that it does not depend on the sensors' rates.
inline constexpr Duration grid = std::chrono::milliseconds{5};

/// Follows a route from rest at the origin, with no slip.
class Drive {
public:
  explicit Drive(const Route& route) : route_(route) {}

  /// Times must not decrease.
  Motion at(Duration time);

private:
  /// On the lane's centre.
  struct Progress {
    Motion motion;
    double distance = 0;
  };

  Progress step(Progress from, double start, double dt) const;
  void set_rates(Motion& motion, double time) const;
  Motion weave(double dt) const;

  Route route_;
  Duration time_{};
  Progress progress_;
};

/// The centre of the route's lane, with a point about every metre. Times count from `start`.
std::vector<PathPoint> lane_of(Route route, Time start);

}  // namespace tactus::sim
