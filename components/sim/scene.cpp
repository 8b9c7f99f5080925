#include <cmath>
#include <numbers>

#include <tactus/text/strings.hpp>

#include "components.hpp"
#include "obstacles.hpp"
#include "options.hpp"

namespace tactus::sim {
namespace {

class Scene : public Component {
public:
  Input<Pose> pose{this, "pose", "The true pose of the vehicle that looks", {.optional = true}};
  Output<Objects> out{this, "out",
                      "Where the obstacles really are, in the sensors' axes. Wire it to sim.radar, "
                      "sim.lidar and sim.ultrasonic"};
  Output<Pose> viewer{this, "viewer", "Where the sensors are"};

  Property<std::vector<std::string>> obstacles{
      this,
      "obstacles",
      {},
      "Each like 'car x=60 y=0 yaw=90 speed=5 start=8': a box in the world's frame that moves "
      "straight on from 'start' seconds. Yaw is in degrees; length and width may be given too",
      {.fixed = true}};
  Property<double> forward{this, "forward", 0, "The sensors are this far ahead of the pose",
                           offset_options("m")};
  Property<std::vector<double>> place{
      this,
      "place",
      {},
      "For a fixed station, in place of 'pose': [x, y, yaw in degrees]. It is sampled at 100 Hz",
      {.fixed = true}};
  Property<Duration> duration{
      this, "duration", {}, "A station ends after this long; 0 for never", {.min = 0}};

  Trigger trigger() const override {
    return place->empty() ? Trigger::any() : Trigger::at_rate(100).as_source();
  }

  void configure() override {
    if (!place->empty() && place->size() != 3) place.reject("must be [x, y, yaw in degrees]");
    for (const std::string& entry : *obstacles) {
      try {
        boxes_.push_back(Obstacle::parse(entry));
      } catch (const std::runtime_error& error) {
        obstacles.reject("has a fault in " + text::quoted(entry) + ": " + error.what());
      }
    }
    out.options().max_elements = boxes_.size();
  }

  void resolve() override {
    if (pose.wired() != place->empty()) throw Error("wire 'pose' or set 'place', and not both");
  }

  void reset() override { start_ = no_time; }

  void process() override {
    if (start_ == no_time) start_ = timestamp();
    const Duration elapsed = timestamp() - start_;
    if (!pose.wired() && *duration > Duration{} && elapsed > *duration) return finish();

    const Pose sensors = sensors_on(pose.wired() ? *pose : station());
    viewer.write(sensors);
    auto objects = out.borrow(boxes_.size());
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      objects.elements()[i] = boxes_[i].seen_by(sensors, to_seconds(elapsed));
      objects.elements()[i].id = static_cast<std::int64_t>(i);
    }
    objects.publish();
  }

private:
  Pose station() const {
    return {.position = {(*place)[0], (*place)[1], 0},
            .yaw = (*place)[2] * std::numbers::pi / 180,
            .velocity = {0, 0, 0},
            .turn_rate = {0, 0, 0}};
  }

  Pose sensors_on(Pose carrier) const {
    carrier.position.x += forward * std::cos(carrier.yaw);
    carrier.position.y += forward * std::sin(carrier.yaw);
    carrier.velocity.y = forward * carrier.turn_rate.z;
    return carrier;
  }

  std::vector<Obstacle> boxes_;
  Time start_ = no_time;
};

}  // namespace

PackageEntry scene_component() {
  return component<Scene>("scene", "Puts obstacles around a simulated vehicle or roadside station");
}

}  // namespace tactus::sim
