#include <numbers>

#include <tactus/harness.hpp>
#include <tactus/types.hpp>

#include "support/catch.hpp"
#include "support/packages.hpp"

using namespace tactus;
using namespace std::chrono_literals;

namespace {

using Words = std::vector<std::string>;

Pose driving(double x, double y, double yaw, double speed = 0, double yaw_rate = 0) {
  return {
      .position = {x, y, 0}, .yaw = yaw, .velocity = {speed, 0, 0}, .turn_rate = {0, 0, yaw_rate}};
}

std::vector<Object> around_origin(const Words& obstacles) {
  Harness scene{test::builtin("sim.scene")};
  scene.set("obstacles", obstacles).send("pose", driving(0, 0, 0));
  const auto objects = scene.samples<Objects>("out").at(0).elements();
  return {objects.begin(), objects.end()};
}

std::vector<PathPoint> straight_east() {
  std::vector<PathPoint> points(200);
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = {{static_cast<double>(i), 0, 0}, 0, 10};
  return points;
}

}  // namespace

TEST_CASE("a scene gives each obstacle in the sensors' axes, with the rate at which that changes") {
  Harness scene{test::builtin("sim.scene")};
  scene.set("obstacles", Words{"Car x=0 y=30 yaw=90 speed=18km/h start=1"}).set("forward", 2.0);
  const auto seen_at = [&](double time) {
    scene.send("pose", driving(0, 10 * time, std::numbers::pi / 2 + 0.1 * (time - 2), 10, 0.1),
               from_seconds(time));
    return scene.samples<Objects>("out").back().elements()[0];
  };
  seen_at(0);
  const Object first = seen_at(2);
  const Object second = seen_at(2.001);
  CHECK(first.position.x == Approx(13));
  CHECK(first.position.y == Approx(0).margin(1e-9));
  CHECK(first.velocity.x == Approx((second.position.x - first.position.x) * 1e3).margin(0.01));
  CHECK(first.velocity.y == Approx((second.position.y - first.position.y) * 1e3).margin(0.01));
}

TEST_CASE("a faulty obstacle is named with its fault") {
  const auto [entry, fault] =
      GENERATE(table<std::string, std::string>({{"tram x=1", "'tram' is none of"},
                                                {"car z=1", "'z' is none of"},
                                                {"car x 1", "is not like 'x=60'"},
                                                {"car x=far", "'far'"},
                                                {"car width=0", "above 0"}}));
  CHECK_THROWS_WITH(around_origin({entry}), has(entry) && has(fault));
}

TEST_CASE(
    "the radar sees the nearest point of what is in view and not hidden, late and at its rate") {
  const auto world = around_origin(
      {"truck x=25", "pedestrian x=40", "car x=10 y=5", "car x=-20", "car x=200 y=90"});
  Harness radar{test::builtin("sim.radar")};
  radar.set("misses", 0.0).set("clutter", 0.0).set("latency", Duration{30ms});
  for (Time time{}; time < 10s; time += 10ms) radar.send("in", Objects{}, world, time);
  const auto samples = radar.samples<Objects>("out");
  REQUIRE(samples.size() == 200);
  double squares = 0;
  for (const auto& sample : samples) {
    REQUIRE(sample.issued() - sample.timestamp() == 30ms);
    REQUIRE(sample.element_count() == 2);
    squares += std::pow(sample.elements()[0].position.x - 20, 2);
    REQUIRE(sample.elements()[1].position.y == Approx(4.1).margin(0.5));
  }
  CHECK(squares / 200 == Approx(samples[0].elements()[0].covariance[0]).epsilon(0.3));
}

TEST_CASE("a narrow beam misses a post that a wide one finds") {
  const auto world =
      around_origin({"other x=3 y=0.3 length=0.2 width=0.2", "bus x=2 y=-4 length=40"});
  const auto scan = [&](const std::string& sensor) {
    Harness scanner{test::builtin(sensor)};
    scanner.set("noise", 0.0).set("beams", std::int64_t{5}).set("field_of_view", 150.0);
    scanner.send("in", Objects{}, world);
    const auto beams = scanner.samples<LaserScan>("out").at(0).elements();
    return std::vector<Beam>{beams.begin(), beams.end()};
  };
  CHECK(scan("sim.lidar")[0].range == Approx((4 - 2.55 / 2) / std::sin(std::numbers::pi / 3)));
  CHECK(std::isinf(scan("sim.lidar")[2].range));
  CHECK(scan("sim.ultrasonic")[2].range == Approx(2.9).margin(0.02));
  CHECK(std::isinf(scan("sim.ultrasonic")[4].range));
}

TEST_CASE("the lane detector reads the rendered camera's offset") {
  const double left = GENERATE(-0.6, 0.0, 0.4);
  const double x = GENERATE(10, 13, 16);
  Harness camera{test::builtin("sim.camera")};
  camera.send("lane", Path{}, straight_east());
  camera.send("pose", driving(x, left, 0.02));
  const auto frame = camera.samples<Image>("out").at(0);
  Harness detector{test::builtin("vision.lane_detector")};
  detector.send("in", *frame, {frame.elements().begin(), frame.elements().end()});
  const Lanes lanes = detector.values<Lanes>("out").at(0);
  CHECK(lanes.offset == Approx(left).margin(0.05));
  CHECK(lanes.width == Approx(3.5).margin(0.1));
}

TEST_CASE("the follower steers back to its path, and stops at its end or when it is lost") {
  Harness follower{test::builtin("sim.path_follower")};
  follower.put("path", Path{}, straight_east());
  const auto command = [&](const Pose& pose) {
    follower.send("pose", pose);
    return std::pair{follower.values<double>("steering").back(),
                     follower.values<double>("speed").back()};
  };
  CHECK(command(driving(180, 1, 0)) == std::pair{std::atan(2.7 * -2 / 50), 10.0});
  CHECK(command(driving(181, 1, unknown)) == std::pair{0.0, 10.0});
  CHECK(command(driving(unknown, 1, 0)) == std::pair{0.0, 0.0});
  CHECK(command(driving(198.5, 0, 0)) == std::pair{0.0, 0.0});
}
