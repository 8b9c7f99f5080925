#include "scenario.hpp"

#include <algorithm>
#include <numeric>

#include "support/packages.hpp"

namespace test {

using namespace tactus;
using namespace std::chrono_literals;

namespace {

template <class T>
void collect(Harness& from, const std::string& output, std::vector<Event>& events) {
  for (const auto& sample : from.samples<T>(output))
    events.push_back({sample.timestamp(), *sample});
}

}  // namespace

Scenario::Scenario(const Settings& car, std::uint64_t seed, Filter target) : filter(target) {
  const std::vector origin{44.0, -76.0};
  Harness vehicle{builtin("sim.vehicle")};
  vehicle.set_seed(seed).set("origin", origin).set("truth_rate", 20.0).set("imu_rate", 50.0);
  for (const auto& [name, value] : car) vehicle.set(name, value);
  vehicle.run_until(forever);

  Harness local{builtin("gnss.to_local")};
  local.set("origin", origin);
  for (const auto& fix : vehicle.samples<GnssFix>("gnss")) local.send("in", *fix, fix.timestamp());

  collect<Pose>(local, "out", events);
  collect<Imu>(vehicle, "imu", events);
  collect<Speed>(vehicle, "speed", events);
  if (filter == Filter::particles) collect<double>(vehicle, "heading", events);
  std::ranges::stable_sort(events, {}, &Event::time);
  truth = vehicle.values<Pose>("truth");
}

void Scenario::remove_gnss_velocity() {
  change<Pose>([](Pose& fix, Time) { fix.yaw = fix.velocity.x = unknown; });
}

void Scenario::start_at(Time time) {
  std::erase_if(events, [&](const Event& event) { return event.time < time; });
}

void Scenario::insert(const Event& event) {
  events.insert(std::ranges::upper_bound(events, event.time, {}, &Event::time), event);
}

const Pose& Scenario::truth_at(Time time) const { return truth.at(time / 50ms); }

Fused::Fused(const Scenario& scenario, const Settings& settings)
    : ekf(builtin(scenario.filter == Filter::ekf ? "fusion.vehicle_ekf"
                                                 : "fusion.particle_filter")),
      scenario_(scenario) {
  for (const auto& [name, value] : settings) ekf.set(name, value);
  const std::array inputs{"gnss", "imu", "speed",
                          scenario.filter == Filter::ekf ? "gear" : "heading"};
  ekf.wire<Imu>(inputs[1]).wire<Speed>(inputs[2]).wire<double>(inputs[3]);
  for (const Event& event : scenario.events) {
    ekf.run_until(event.time);
    std::visit(
        [&](const auto& sample) { ekf.send(inputs[event.sample.index()], sample, event.stamp); },
        event.sample);
  }
  ekf.stop();
  poses = ekf.samples<Pose>("out");
}

Fused& Fused::smooth() {
  poses = ekf.samples<Pose>("smoothed");
  return *this;
}

std::vector<double> Fused::errors(Time from, Time to, double north) const {
  std::vector<double> result;
  for (const auto& pose : poses) {
    if (pose.timestamp() < from || pose.timestamp() >= to) continue;
    const Vector3& truth = scenario_.truth_at(pose.timestamp()).position;
    result.push_back(std::hypot(pose->position.x - truth.x, pose->position.y - truth.y - north));
  }
  if (result.empty()) throw Error("there is no pose in that time");
  return result;
}

double Fused::worst(Time from, Time to, double north) const {
  const std::vector<double> all = errors(from, to, north);
  if (std::ranges::any_of(all, [](double error) { return std::isnan(error); })) return unknown;
  return std::ranges::max(all);
}

double Fused::rmse() const {
  const std::vector<double> all = errors({}, forever, 0);
  return std::sqrt(std::inner_product(all.begin(), all.end(), all.begin(), 0.0) /
                   static_cast<double>(all.size()));
}

const Pose& Fused::at(Time time) const {
  const auto pose = std::ranges::find(poses, time, &Written<Pose>::timestamp);
  if (pose == poses.end()) throw Error("there is no pose at that time");
  return **pose;
}

}  // namespace test
