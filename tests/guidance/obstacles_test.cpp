#include <numbers>

#include <tactus/harness.hpp>

#include "fusion/obstacles/collision.hpp"
#include "support/catch.hpp"
#include "support/packages.hpp"

using namespace tactus;
using namespace std::chrono_literals;

namespace {

constexpr double degree = std::numbers::pi / 180;

std::vector<Object> last_objects(Harness& h) {
  const auto samples = h.samples<Objects>("out");
  const auto objects = samples.at(samples.size() - 1).elements();
  return {objects.begin(), objects.end()};
}

/// Of a scan whose beams are `step` degrees apart, from `first` on.
std::vector<Object> scanned(Harness& h, double first, double step,
                            const std::vector<double>& ranges) {
  std::vector<Beam> beams(ranges.size());
  std::ranges::transform(ranges, beams.begin(),
                         [](double r) { return Beam{static_cast<float>(r)}; });
  h.send("in",
         LaserScan{.angle_min = static_cast<float>(first * degree),
                   .angle_step = static_cast<float>(step * degree),
                   .range_max = 50},
         beams);
  return last_objects(h);
}

/// Moves the clock to `now`, and sends what a sensor saw `age` ago.
void report(Harness& h, const std::string& input, Time now, const std::vector<Object>& objects,
            Duration age = {}) {
  h.run_until(now);
  h.send(input, Objects{}, objects, now - age);
}

Object oncoming(Time time, double y = 0) { return {.position = {60 - 20 * to_seconds(time), y}}; }

fusion::CollisionAlert last_alert(Harness& h) {
  return h.values<fusion::CollisionAlert>("out").back();
}

}  // namespace

TEST_CASE("the two sides of a car that a lidar sees give its box") {
  // It spans x from 8 to 12 and y from 2 to 4.
  std::vector<double> ranges;
  for (int i = 1; i < 160; ++i) {
    const double angle = i * 0.25 * degree;
    const double range = std::max(8 / std::cos(angle), 2 / std::sin(angle));
    const bool hit = range * std::cos(angle) <= 12 && range * std::sin(angle) <= 4;
    ranges.push_back(hit && i != 80 ? range : HUGE_VAL);
  }
  Harness h{test::builtin("fusion.scan_objects")};
  const std::vector<Object> objects = scanned(h, 0.25, 0.25, ranges);
  REQUIRE(objects.size() == 1);
  CHECK(objects[0].position.x == Approx(10).margin(0.1));
  CHECK(objects[0].position.y == Approx(3).margin(0.1));
  CHECK(objects[0].size.x == Approx(4).margin(0.2));
  CHECK(objects[0].size.y == Approx(2).margin(0.2));
}

TEST_CASE("clusters part at a jump in range and join across the seam of a full turn") {
  std::vector<double> ranges(360, unknown);
  ranges[358] = ranges[359] = ranges[0] = 5;
  ranges[1] = ranges[2] = 9;
  ranges[90] = 7;                  // Alone.
  ranges[100] = ranges[101] = 50;  // No return.
  ranges[110] = ranges[111] = -1;
  Harness h{test::builtin("fusion.scan_objects")};
  const std::vector<Object> objects = scanned(h, 0, 1, ranges);
  REQUIRE(objects.size() == 2);
  CHECK(objects[0].position.y == Approx(-5 * degree).margin(0.01));

  h.send("in", LaserScan{}, {Beam{5}});
  CHECK(h.count("invalid_scans") == 1);
}

TEST_CASE("wide beams give the nearest point with a vague bearing in the vehicle's axes") {
  Harness h{test::builtin("fusion.scan_objects")};
  h.set("place", std::vector{-1.0, 0.0, 180.0});
  const std::vector<Object> objects = scanned(h, -60, 30, {HUGE_VAL, 2.1, 2, 2.1, 4});
  REQUIRE(objects.size() == 2);
  CHECK(objects[0].position.x == Approx(-3));
  CHECK(objects[0].covariance[5] > 50 * objects[0].covariance[0]);
}

TEST_CASE("late detections are fused at their timestamps and ids last") {
  Harness h{test::builtin("fusion.tracker")};
  h.wire<Objects>("in1").wire<Objects>("in2");
  for (Time now = 300ms; now <= 2s; now += 50ms) {
    // The late sensor saw them first, and lists them the other way round.
    if (now > 400ms) report(h, "in1", now, {oncoming(now, 0), oncoming(now, 4)});
    if (now > 600ms)
      report(h, "in2", now, {oncoming(now - 300ms, 4), oncoming(now - 300ms, 0)}, 300ms);
  }
  h.run_until(2100ms);
  for (const auto& sample : h.samples<Objects>("out")) {
    if (sample.timestamp() < 600ms) continue;
    REQUIRE(sample.elements().size() == 2);
    for (const Object& track : sample.elements()) CHECK(track.id == (track.position.y < 2 ? 1 : 2));
  }
  const auto last = h.samples<Objects>("out").back();
  CHECK(last.elements()[0].position.x ==
        Approx(oncoming(last.timestamp()).position.x).margin(0.05));
  CHECK(last.elements()[0].velocity.x == Approx(-20).margin(0.1));
}

TEST_CASE("clutter and nonsense make no track and spoil none") {
  Harness h{test::builtin("fusion.tracker")};
  h.wire<Objects>("in1");
  const double wild = GENERATE(as<double>{}, unknown, HUGE_VAL, -1e300);
  for (int i = 0; i <= 40; ++i) {
    Object seen = oncoming(i * 50ms);
    seen.velocity = seen.size = {wild, wild};
    seen.yaw = wild;
    seen.covariance.fill(wild);
    report(h, "in1", i * 50ms,
           {{.position = {wild, 0}},
            seen,
            {.position = {i % 2 == 0 ? 0 : 200.0, 40.0 * (i * i % 83) + 40}}});
  }
  report(h, "in1", 2s, {oncoming(0s)}, 1s);
  h.run_until(2050ms);
  REQUIRE(last_objects(h).size() == 1);
  CHECK(last_objects(h)[0].velocity.x == Approx(-20).margin(0.1));
  CHECK(h.count("invalid_objects") == 41);
  CHECK(h.count("mistimed_samples") == 1);
}

TEST_CASE("a track coasts and ends and the tracker falls silent with its sensors") {
  Harness h{test::builtin("fusion.tracker")};
  h.wire<Objects>("in1");
  for (Time now{}; now <= 2500ms; now += 100ms) {
    report(h, "in1", now, now <= 1s ? std::vector{oncoming(now)} : std::vector<Object>{});
    if (now == 1900ms) CHECK(last_objects(h).at(0).position.x == Approx(22).margin(0.3));
  }
  CHECK(last_objects(h).empty());
  h.run_until(10s);
  CHECK(h.samples<Objects>("out").back().timestamp() == 3500ms);
  CHECK_THAT(h.warnings().at(0), has("silent"));
}

TEST_CASE("past its limit the tracker keeps the nearest obstacles") {
  Harness h{test::builtin("fusion.tracker")};
  h.set("confirmations", std::int64_t{1}).wire<Objects>("in1");
  std::vector<Object> objects;
  for (int i = 2000; i > 0; --i) objects.push_back({.position = {5.0 * i, 0}});
  report(h, "in1", 0s, objects);
  h.run_until(50ms);
  CHECK(last_objects(h).size() == 256);
  CHECK(std::ranges::all_of(last_objects(h),
                            [](const Object& o) { return o.position.x <= 5 * 256; }));
  h.stop();
  CHECK(h.count("crowded_out") == 2000 - 256);
}

TEST_CASE("the time to collision allows for sizes and crossing and turning") {
  const auto seconds = [](const fusion::Box& obstacle, double vx, double vy, double yaw_rate = 0) {
    return fusion::time_to_collision({{-2, 0}, {2, 1}}, {{10, 0}, yaw_rate}, obstacle, {vx, vy}, 5);
  };
  CHECK(seconds({{22, 1.9}, {2, 1}}, -10, 0) == Approx(2));
  CHECK(seconds({{22, 2.1}, {2, 1}}, -10, 0) == HUGE_VAL);
  CHECK(seconds({{22, 2.9}, {2, 1}, 90 * degree}, -10, 0) == Approx(2.1));
  CHECK(seconds({{22, 0}}, 1, 0) == HUGE_VAL);
  CHECK(seconds({{20, -4}}, -10, 2) == Approx(2));
  CHECK(seconds({{20, -4}}, -10, 4) == HUGE_VAL);  // Across in time.
  CHECK(seconds({{-1, 0}}, 0, 0) == 0);
  // Two that stand still, as seen from a circle of 20 m radius.
  CHECK(seconds({{20, 0}}, -10, -10, 0.5) == HUGE_VAL);
  CHECK(seconds({{20, 20}}, 0, -10, 0.5) == Approx(std::numbers::pi).margin(0.01));
}

TEST_CASE("the alert waits out a flicker and holds and says when it is blind") {
  Harness h{test::builtin("fusion.collision_alert")};
  const Object danger{.id = 7, .position = {23.6, 0}, .velocity = {-10, 0}};
  report(h, "in", 0ms, {danger});
  report(h, "in", 50ms, {});
  for (const Time now : {100ms, 150ms, 200ms}) {
    CHECK_FALSE(last_alert(h).alert);
    report(h, "in", now, {{}, danger});
  }
  CHECK(last_alert(h).alert);
  CHECK(last_alert(h).time_to_collision == Approx(2));
  CHECK(last_alert(h).distance == Approx(20));
  CHECK(last_alert(h).id == 7);
  for (const Time now : {400ms, 600ms, 800ms}) {
    report(h, "in", now, {});
    CHECK(last_alert(h).alert == (now < 700ms));
  }
  CHECK_FALSE(last_alert(h).blind);
  report(h, "in", 1200ms, {}, 350ms);
  CHECK(last_alert(h).blind);
  CHECK(h.count("stale_samples") == 1);
}

TEST_CASE("a station's objects come in the axes that the vehicle had at their time") {
  Harness h{test::builtin("fusion.roadside_objects")};
  h.set("place", std::vector{100.0, 50.0, 180.0}).set("own_radius", 2.0);
  // At 70, 40 on the map, and going west.
  Object seen{.position = {30, 10}, .velocity = {2, 0}};
  seen.covariance[0] = 4;
  seen.covariance[5] = 1;
  h.send("in", Objects{}, {seen}, 0s);
  CHECK(h.count("unplaced") == 1);

  for (const Time time : {1000ms, 1500ms, 2000ms}) {
    const double y = 10 * to_seconds(time);
    h.send("pose", Pose{.position = {73, y}, .yaw = 90 * degree, .velocity = {10}}, time);
  }
  h.send("in", Objects{}, {seen, {.position = {27, 34}}}, 1600ms);
  REQUIRE(last_objects(h).size() == 1);
  const Object object = last_objects(h)[0];
  CHECK(object.position.x == Approx(24));
  CHECK(object.position.y == Approx(3));
  CHECK(object.velocity.x == Approx(-10));
  CHECK(object.velocity.y == Approx(2));
  CHECK(object.covariance[5] == Approx(4));
  CHECK(h.count("own_echoes") == 1);

  // A turn to the left sweeps what is ahead to the right.
  h.send("pose",
         Pose{.position = {73, 30}, .yaw = 90 * degree, .velocity = {10}, .turn_rate = {.z = 0.5}},
         3s);
  h.send("in", Objects{}, {seen}, 3s);
  CHECK(last_objects(h).at(0).velocity.x == Approx(-10 + 0.5 * 3));
  CHECK(last_objects(h).at(0).velocity.y == Approx(2 - 0.5 * 10));
}
