#include "route.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace tactus::sim {
namespace {

using namespace std::chrono_literals;
using std::numbers::pi;

// clang-format off
constexpr auto town = std::to_array<Leg>({
    {1, 0}, {6, 9}, {3, 6}, {6, 6, 90}, {4, 10}, {6, 0},               // to the traffic lights
    {2, 0}, {4, 5}, {6, 6, -90}, {8, 14}, {12, 14, 25}, {7, 5},        // along the main road
    {4, 5, -45}, {10, 5, 180}, {4, 6, -45}, {6, 11}, {8, 11}, {7, 0},  // a roundabout, and a stop
    {5, 0}, {7, 6, 90}, {5, 8}, {6, 0}, {2, 0},                        // into a side street
});

constexpr auto parking = std::to_array<Leg>({
    {2, 0}, {6, 8}, {4, 8}, {4, 5}, {6, 5, 90}, {5, 4}, {4, 0},        // past the parking place
    {2, 0}, {3, -1.5}, {4, -1.5}, {8, -1.5, 90}, {4, 0}, {5, 0},       // 23 m back into it
});

constexpr auto field = std::to_array<Leg>({{1, 2}, {24, 2}, {10, 2, 180}, {25, 2}});
constexpr auto highway = std::to_array<Leg>({{10, 25}, {30, 25, 20}, {40, 25}, {40, 25, -30}});

// At 40 km/h, 7.2 s lie between cones that stand 80 m apart.
constexpr auto slalom = std::to_array<Leg>({
    {1, 0}, {14, 11.11}, {3, 11.11}, {3.6, 11.11, 10},
    {7.2, 11.11, -20}, {7.2, 11.11, 20}, {7.2, 11.11, -20}, {7.2, 11.11, 20},
    {7.2, 11.11, -20}, {7.2, 11.11, 20}, {3.6, 11.11, -10}, {12, 0}, {3.6, 0},
});

// A bus line: six stops, with crossings and a roundabout between them.
constexpr auto urban = std::to_array<Leg>({
    {2, 0}, {14, 10}, {10, 10, 15}, {8, 5}, {9, 5, 90}, {10, 11}, {8, 11}, {14, 0}, {10, 0},
    {10, 6}, {9, 6, -90}, {12, 13}, {14, 13, -25}, {16, 0}, {8, 0},
    {9, 5}, {5, 5, -40}, {14, 5, 170}, {5, 5, -40}, {10, 11}, {13, 0}, {10, 0},
    {12, 9}, {7, 5}, {9, 5, 90}, {11, 12}, {10, 12, 20}, {14, 0}, {8, 0},
    {10, 5, 45}, {10, 11}, {9, 5}, {9, 5, 90}, {8, 9}, {11, 0}, {6, 0},
    {11, 8}, {10, 8, -30}, {10, 8}, {11, 0}, {4, 0},
});

constexpr auto tunnel = std::to_array<Leg>({
    {1, 0}, {8, 12}, {6, 8}, {7, 17}, {8, 12, 8},                      // under the open sky
    {20, 16, 15}, {20, 13, -15},                                       // in the tunnel
    {8, 17}, {10, 0}, {2, 0},
});
// clang-format on

constexpr double weave_length = 150;

}  // namespace

Route Route::named(RouteName name) {
  switch (name) {
    case RouteName::parking: return {parking, Zone::urban};
    case RouteName::field: return {field};
    case RouteName::highway: return {highway};
    case RouteName::slalom: return {slalom};
    case RouteName::urban: return {urban, Zone::urban};
    case RouteName::tunnel: return {tunnel, Zone::open_sky, 30s, 70s, 0.3};
    default: return {town, Zone::urban};
  }
}

Duration Route::length() const {
  Duration sum{};
  for (const Leg& leg : legs) sum += from_seconds(leg.seconds);
  return sum;
}

Zone Route::zone_at(Duration time) const {
  return time >= tunnel_from && time < tunnel_to ? Zone::tunnel : zone;
}

Motion Drive::at(Duration time) {
  for (; time_ + grid <= time; time_ += grid) {
    progress_ = step(progress_, to_seconds(time_), to_seconds(grid));
  }
  const double dt = to_seconds(time - time_);
  if (route_.weave == 0) return step(progress_, to_seconds(time_), dt).motion;

  constexpr double moment = 1e-4;
  Motion motion = weave(dt);
  const Motion later = weave(dt + moment);
  motion.yaw_rate = (later.yaw - motion.yaw) / moment;
  motion.accel = (later.speed - motion.speed) / moment;
  return motion;
}

/// Place, yaw and speed beside the lane's centre, `dt` after the last step.
Motion Drive::weave(double dt) const {
  const auto [centre, distance] = step(progress_, to_seconds(time_), dt);
  // The cube of a sine sets off along the lane.
  const double phase = 2 * pi * distance / weave_length;
  const double left = route_.weave * std::pow(std::sin(phase), 3);
  const double slope =
      route_.weave * 3 * std::pow(std::sin(phase), 2) * std::cos(phase) * 2 * pi / weave_length;
  const double along = centre.speed - centre.yaw_rate * left;
  const double angle =
      centre.speed == 0 ? std::atan(slope) : std::atan(slope * centre.speed / along);
  return {.x = centre.x - left * std::sin(centre.yaw),
          .y = centre.y + left * std::cos(centre.yaw),
          .yaw = centre.yaw + angle,
          .speed = along / std::cos(angle)};
}

/// By the midpoint rule.
Drive::Progress Drive::step(Progress from, double start, double dt) const {
  Motion& motion = from.motion;
  set_rates(motion, start + dt / 2);
  const double direction = motion.yaw + motion.yaw_rate * dt / 2;
  motion.x += motion.speed * dt * std::cos(direction);
  motion.y += motion.speed * dt * std::sin(direction);
  motion.yaw += motion.yaw_rate * dt;
  from.distance += motion.speed * dt;
  set_rates(motion, start + dt);
  return from;
}

void Drive::set_rates(Motion& motion, double time) const {
  double start_speed = 0;
  for (const Leg& leg : route_.legs) {
    if (time < leg.seconds) {
      const double phase = pi * time / leg.seconds;
      const double half_change = (leg.end_speed - start_speed) / 2;
      const double mean_speed = start_speed + half_change;
      motion.speed = mean_speed - half_change * std::cos(phase);
      motion.accel = half_change * std::sin(phase) * pi / leg.seconds;
      const double mean_curvature =
          leg.turn == 0 ? 0 : leg.turn * pi / 180 / (mean_speed * leg.seconds);
      motion.yaw_rate = motion.speed * mean_curvature * (1 - std::cos(2 * phase));
      return;
    }
    time -= leg.seconds;
    start_speed = leg.end_speed;
  }
  motion.speed = start_speed;
  motion.accel = motion.yaw_rate = 0;
}

std::vector<PathPoint> lane_of(Route route, Time start) {
  route.weave = 0;
  Drive drive{route};
  std::vector<PathPoint> points;
  const Duration end = route.length();
  for (Duration time{}; time <= end; time += grid) {
    const Motion motion = drive.at(time);
    const Vector3 last = points.empty() ? Vector3{} : points.back().position;
    const double gap = std::hypot(motion.x - last.x, motion.y - last.y);
    if (gap < (time == end ? 0.01 : 1)) continue;
    points.push_back(
        {{motion.x, motion.y, 0}, std::remainder(motion.yaw, 2 * pi), motion.speed, start + time});
  }
  return points;
}

}  // namespace tactus::sim
