// The example diagrams, run by the real program.

#include <algorithm>
#include <set>

#include "example.hpp"
#include "fusion/map/lane_map.hpp"
#include "support/figures.hpp"

namespace {

using test::Example;

constexpr int seeds = 10;

double rms_between(const Example::Rows& rows, const std::string& field, double from, double to) {
  double sum = 0;
  double count = 0;
  for (const Example::Row& row : rows) {
    if (row.at("time_s") < from || row.at("time_s") >= to) continue;
    sum += std::pow(row.at(field), 2);
    ++count;
  }
  return std::sqrt(sum / count);
}

/// Infinite if it never is.
double first_time_of(const Example::Rows& rows, const std::string& flag) {
  const auto row = std::ranges::find_if(rows, [&](const auto& r) { return r.at(flag) == 1; });
  return row == rows.end() ? HUGE_VAL : row->at("time_s");
}

/// When the true gap to the waiting car, over the true speed, falls below the alert's 2.5 s.
double time_of_danger() {
  Example example{"fusion_tree.yaml", {"scene.viewer"}};
  example.run(0);
  constexpr double its_rear = 89.9 - 4.5 / 2;
  for (const Example::Row& row : example.rows("scene.viewer")) {
    if (its_rear - row.at("position.y") < 2.5 * row.at("velocity.x")) return row.at("time_s");
  }
  return NAN;
}

/// Cuts a branch of the tree off from the tracker at 19 s, shortly before the danger.
void unplug(Example& example, const std::string& branch) {
  const std::string timer = branch + "_timer";
  const std::string plug = branch + "_plug";
  example.replace(branch + ".objects -> tracker", plug + ".out -> tracker");
  example.add(timer +
                  ": {type: core.signal, properties: {shape: step, rate: 1 Hz, count: 20, "
                  "frequency: 0.0527, offset: 1, amplitude: -1}}",
              {});
  example.add(plug + ": {type: core.select}",
              {branch + ".objects -> " + plug + ".in1", timer + ".out -> " + plug + ".selector"});
}

/// One alert, neither early nor late, that is still on when the gap closes fastest.
void check_alerts(const Example::Rows& alerts, double danger) {
  const double raised = first_time_of(alerts, "alert");
  CHECK(raised > danger - 0.3);
  CHECK(raised < danger + 0.3);
  CHECK(rms_between(alerts, "alert", danger + 0.3, 24) == 1);
  CHECK(rms_between(alerts, "alert", 26, 28) == 0);
  CHECK(first_time_of(alerts, "blind") == HUGE_VAL);
}

}  // namespace

TEST_CASE("both filters find a delay of 200 ms in town from a guess of 400", "[accuracy]") {
  Example example{"gnss_delay.yaml", {"lag.delay", "path.delay"}};
  std::map<std::string, double> mean;
  std::map<std::string, double> miss;
  for (int seed = 1; seed <= seeds; ++seed) {
    REQUIRE_THAT(example.run(seed, {"zone=urban"}).err, has("none lost") && !has("warning"));
    for (const std::string filter : {"lag", "path"}) {
      const Example::Rows rows = example.rows(filter + ".delay");
      CHECK(rows.front().at("applied") == 0.4);
      const double error = rows.back().at("delay") - 0.2;
      CHECK(std::abs(error) < 3 * rows.back().at("deviation"));
      mean[filter] += 1000 * rows.back().at("delay") / seeds;
      miss[filter] += 1000 * std::abs(error) / seeds;
    }
  }
  const std::string urban = "GNSS delay of 200 ms from a guess of 400, urban: ";
  test::report({60, urban + "lag filter, mean", "ms", {175, 225}, "193 ms"}, mean["lag"]);
  test::report({61, "The same, mean absolute error", "ms", test::at_most(25)}, miss["lag"]);
  test::report({62, urban + "path filter, mean", "ms", {185, 215}}, mean["path"]);
  test::report({63, "The same, mean absolute error", "ms", test::at_most(15)}, miss["path"]);
}

TEST_CASE("lanes hold the car in the tunnel and delay compensation halves the error",
          "[accuracy]") {
  Example example{"tunnel.yaml",
                  {"fused_error.out", "naive_error.out", "no_lanes_error.out", "car.lane_offset"}};
  std::map<std::string, double> total;
  std::map<std::string, double> across;
  for (int seed = 1; seed <= seeds; ++seed) {
    // Every other frame, which halves the test's time and does the filter no favour.
    REQUIRE_THAT(example.run(seed, {"camera.rate=5Hz"}).err, has("none lost") && !has("warning"));
    for (const std::string filter : {"fused", "naive", "no_lanes"}) {
      const Example::Rows rows = example.rows(filter + "_error.out");
      total[filter] += rows.back().at("rmse") / seeds;
      across[filter] += rms_between(rows, "across", 30, 70) / seeds;
    }
  }
  test::report({70, "Delay compensation with lanes, tunnel route: total RMSE down by", "%",
                test::at_least(50), "5 %"},
               100 * (1 - total["fused"] / total["naive"]));
  test::report({130, "Rendered camera, detector and map, in the tunnel: lateral RMSE", "m",
                test::at_most(0.2), "0.18 m"},
               across["fused"]);
  CHECK(across["no_lanes"] > 0.5);
  // A filter that only put the car in the middle of its lane would be off by the weave.
  CHECK(across["fused"] < rms_between(example.rows("car.lane_offset"), "value", 30, 70) / 2);
}

TEST_CASE("the tunnel's map agrees with the simulator's lane to 2 cm") {
  Example example{"tunnel.yaml", {"map.out", "car.lane"}};
  example.run(0, {"car.duration=1s"});
  const auto points_of = [&](const std::string& output) {
    std::vector<tactus::PathPoint> points;
    for (const Example::Row& row : example.rows(output)) {
      points.push_back(
          {{row.at("points.position.x"), row.at("points.position.y")}, row.at("points.yaw")});
    }
    return points;
  };
  const tactus::fusion::LaneMap map{points_of("map.out")};
  const std::vector<tactus::PathPoint> lane = points_of("car.lane");
  REQUIRE(lane.size() > 1000);
  CHECK(std::ranges::all_of(lane, [&](const tactus::PathPoint& point) {
    return map.nearest({point.position.x, point.position.y}, point.yaw, 0.02).has_value();
  }));
}

TEST_CASE("the fusion tree alerts in time and at no other") {
  const double danger = time_of_danger();
  Example example{"fusion_tree.yaml", {"alert.out"}};
  for (int seed = 1; seed <= seeds; ++seed) {
    CAPTURE(seed, danger);
    CHECK_THAT(example.run(seed).err, has("none lost"));
    const Example::Rows alerts = example.rows("alert.out");
    check_alerts(alerts, danger);

    // One id, while first the radar and the lidar see the car and then the ultrasonics too.
    std::set<double> ids;
    for (const Example::Row& row : alerts) {
      if (row.at("time_s") > 20 && row.at("time_s") < 25) ids.insert(row.at("id"));
    }
    CHECK(ids.size() == 1);
    CHECK(*ids.begin() > 0);
  }
}

TEST_CASE("the fusion tree alerts for a pedestrian who steps into the way") {
  // The car's front gets to x = 57 at 10.65 s, when the pedestrian is in the middle of the lane.
  Example example{"fusion_tree.yaml", {"alert.out"}};
  example.replace("x=48 y=-3 yaw=90 speed=1.4 start=1", "x=57 y=-6 yaw=90 speed=1.4 start=6.4");
  for (int seed = 1; seed <= seeds; ++seed) {
    CAPTURE(seed);
    example.run(seed, {"car.duration=10s"});
    CHECK(first_time_of(example.rows("alert.out"), "alert") == Approx(8.15).margin(0.7));
  }
}

TEST_CASE("the fusion tree's ids last through a turn") {
  Example example{"fusion_tree.yaml", {"tracker.out"}};
  for (int seed = 1; seed <= seeds; ++seed) {
    CAPTURE(seed);
    example.run(seed);
    // The waiting car comes into view at 13 s, half way round, and is the only thing that far off.
    std::set<double> ids;
    for (const Example::Row& row : example.rows("tracker.out")) {
      if (row.at("time_s") < 13.5 || row.at("time_s") > 19) continue;
      if (std::hypot(row.at("objects.position.x"), row.at("objects.position.y")) > 45) {
        ids.insert(row.at("objects.id"));
      }
    }
    CHECK(ids.size() == 1);
  }
}

TEST_CASE("the fusion tree still alerts when one sensor goes silent") {
  const std::string branch = GENERATE("radar", "lidar", "ultrasonics");
  const double danger = time_of_danger();
  Example example{"fusion_tree.yaml", {"alert.out"}};
  unplug(example, branch);
  for (int seed = 1; seed <= seeds; ++seed) {
    CAPTURE(branch, seed, danger);
    CHECK_THAT(example.run(seed).err, has(branch + "_plug.out' has gone silent"));
    check_alerts(example.rows("alert.out"), danger);
  }
}

TEST_CASE("the fusion tree drops a stale sensor and still alerts") {
  const std::string branch = GENERATE("radar", "lidar");
  const double danger = time_of_danger();
  Example example{"fusion_tree.yaml", {"alert.out"}};
  for (int seed = 1; seed <= seeds; ++seed) {
    CAPTURE(branch, seed, danger);
    CHECK_THAT(example.run(seed, {branch + ".latency=400ms"}).err, has("stale"));
    check_alerts(example.rows("alert.out"), danger);
  }
}

TEST_CASE("the fusion tree says that it is blind when all sensors go silent") {
  Example example{"fusion_tree.yaml", {"alert.out"}};
  for (const std::string branch : {"radar", "lidar", "ultrasonics"}) unplug(example, branch);
  example.run(1);
  const Example::Rows alerts = example.rows("alert.out");
  CHECK(first_time_of(alerts, "blind") == Approx(20.25).margin(0.1));
  CHECK(rms_between(alerts, "blind", 20.4, 28) == 1);
}
