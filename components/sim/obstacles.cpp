#include "obstacles.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <sstream>

#include <tactus/text/error.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/units.hpp>

#include "path_tracker.hpp"

namespace tactus::sim {
namespace {

template <class Entry>
const Entry& look_up(const std::map<std::string, Entry>& table, const std::string& word) {
  const auto found = table.find(text::lower(word));
  if (found != table.end()) return found->second;
  std::vector<std::string> known;
  known.reserve(table.size());
  for (const auto& entry : table) known.push_back(entry.first);
  throw Error(text::quoted(word) + " is none of " + text::quoted_list(known));
}

struct Key {
  double Obstacle::* member;
  const char* unit;
};

/// The viewer's place in an object's own axes.
Local viewer_of(const Object& object) {
  return seen_from({.position = object.position, .yaw = object.yaw}, {0, 0, 0});
}

double distance_to(const Object& object, double bearing) {
  const auto [ahead, left] = viewer_of(object);
  double enters = 0;
  double leaves = HUGE_VAL;
  const auto cross = [&](double from, double direction, double size) {
    const double near = (-size / 2 - from) / direction;
    const double far = (size / 2 - from) / direction;
    enters = std::max(enters, std::min(near, far));
    leaves = std::min(leaves, std::max(near, far));
  };
  cross(ahead, std::cos(bearing - object.yaw), object.size.x);
  cross(left, std::sin(bearing - object.yaw), object.size.y);
  const bool is_box = std::isfinite(ahead + left + object.size.x + object.size.y);
  return is_box && enters <= leaves ? enters : HUGE_VAL;
}

}  // namespace

Obstacle Obstacle::parse(std::string_view text) {
  using enum ObjectClass;
  static const std::map<std::string, Obstacle> kinds{{"car", {car, 4.5, 1.8, 1.5}},
                                                     {"truck", {truck, 10, 2.5, 3.5}},
                                                     {"bus", {bus, 12, 2.55, 3.2}},
                                                     {"motorcycle", {motorcycle, 2.2, 0.8, 1.4}},
                                                     {"bicycle", {bicycle, 1.8, 0.6, 1.7}},
                                                     {"pedestrian", {pedestrian, 0.5, 0.5, 1.7}},
                                                     {"other", {other, 1, 1, 1}}};
  static const std::map<std::string, Key> keys{
      {"x", {&Obstacle::x, "m"}},         {"y", {&Obstacle::y, "m"}},
      {"yaw", {&Obstacle::yaw, "deg"}},   {"speed", {&Obstacle::speed, "m/s"}},
      {"start", {&Obstacle::start, "s"}}, {"length", {&Obstacle::length, "m"}},
      {"width", {&Obstacle::width, "m"}}};

  std::istringstream words{std::string{text}};
  std::string word;
  words >> word;
  Obstacle obstacle = look_up(kinds, word);
  while (words >> word) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) throw Error(text::quoted(word) + " is not like 'x=60'");
    const Key& key = look_up(keys, word.substr(0, equals));
    const double value = text::parse_quantity(word.substr(equals + 1), key.unit);
    if (!(std::abs(value) <= 1e7)) throw Error(text::quoted(word) + " is out of range");
    obstacle.*key.member = value;
  }
  if (obstacle.length <= 0 || obstacle.width <= 0) throw Error("its size must be above 0");
  obstacle.yaw *= std::numbers::pi / 180;
  return obstacle;
}

Object Obstacle::seen_by(const Pose& viewer, double seconds) const {
  const double travelled = speed * std::max(seconds - start, 0.0);
  const auto [ahead, left] =
      seen_from(viewer, {x + travelled * std::cos(yaw), y + travelled * std::sin(yaw)});
  const double heading = std::remainder(yaw - viewer.yaw, 2 * std::numbers::pi);
  const double pace = seconds >= start ? speed : 0;
  return {
      .category = category,
      .confidence = 1,
      .position = {ahead, left, 0},
      .velocity = {pace * std::cos(heading) - viewer.velocity.x + viewer.turn_rate.z * left,
                   pace * std::sin(heading) - viewer.velocity.y - viewer.turn_rate.z * ahead, 0},
      .size = {length, width, height},
      .yaw = heading,
      .covariance = {}};
}

Vector3 nearest_point(const Object& object) {
  const Local viewer = viewer_of(object);
  const double ahead = std::max(-object.size.x / 2, std::min(viewer.ahead, object.size.x / 2));
  const double left = std::max(-object.size.y / 2, std::min(viewer.left, object.size.y / 2));
  return {object.position.x + ahead * std::cos(object.yaw) - left * std::sin(object.yaw),
          object.position.y + ahead * std::sin(object.yaw) + left * std::cos(object.yaw), 0};
}

double cast_ray(std::span<const Object> objects, double bearing) {
  double distance = HUGE_VAL;
  for (const Object& object : objects) distance = std::min(distance, distance_to(object, bearing));
  return distance;
}

}  // namespace tactus::sim
