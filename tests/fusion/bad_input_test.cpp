#include <algorithm>
#include <random>

#include "scenario.hpp"
#include "support/catch.hpp"
#include "support/packages.hpp"

using namespace tactus;
using namespace std::chrono_literals;
using test::Event;
using test::Fused;
using test::Scenario;

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

bool warned(const Fused& fused, const std::string& part) {
  return std::ranges::any_of(fused.ekf.warnings(), [&](const std::string& warning) {
    return warning.find(part) != std::string::npos;
  });
}

/// Moves the stamps of all samples from `time` on.
void shift_stamps(Scenario& scenario, Time time, Duration shift) {
  for (Event& event : scenario.events) {
    if (event.time >= time) event.stamp += shift;
  }
}

/// Of the last pose from the end of the route, whatever its stamp.
double final_error(const Fused& fused, const Scenario& scenario) {
  const Vector3& end = scenario.truth.back().position;
  return std::hypot(fused.poses.back()->position.x - end.x, fused.poses.back()->position.y - end.y);
}

}  // namespace

TEST_CASE("NaN and infinities and absurd values in any field leave the track whole") {
  const std::uint64_t seed = GENERATE(range(1, 9));
  CAPTURE(seed);
  Scenario town{{}, seed};
  std::mt19937_64 random{seed};
  const auto spoil = [&](std::initializer_list<double*> fields, Time time) {
    constexpr std::array values{unknown, infinity, -infinity, 1e300, -1e300,
                                1e-300,  9999.0,   -1.0,      0.0,   70.8};
    for (double* field : fields) {
      if (time > 5s && random() % 100 == 0) *field = values[random() % values.size()];
    }
  };
  town.change<Pose>([&](Pose& fix, Time time) {
    spoil({&fix.position.x, &fix.position.y, &fix.position.z, &fix.yaw, &fix.velocity.x,
           &fix.covariance[0], &fix.covariance[7]},
          time);
  });
  town.change<Imu>([&](Imu& imu, Time time) {
    spoil({&imu.accel.x, &imu.accel.z, &imu.gyro.z, &imu.orientation.w}, time);
  });
  town.change<Speed>(
      [&](Speed& speed, Time time) { spoil({&speed.speed, &speed.yaw_rate}, time); });

  Fused fused{town};
  CHECK(fused.worst(5s) < 3);
  CHECK(fused.poses.size() == 129 * 20 + 1);
  CHECK(fused.ekf.count("invalid_samples") > 20);
  CHECK(fused.smooth().worst(5s) < 3);
  CHECK(fused.poses.size() == 129 * 20 + 1);
}

TEST_CASE("a spell of random samples does not keep it from following the drive afterwards") {
  const std::uint64_t seed = GENERATE(range(1, 9));
  CAPTURE(seed);
  Scenario town{{}, seed};
  std::mt19937_64 random{seed};
  const auto scramble = [&](std::initializer_list<double*> fields, Time time) {
    for (double* field : fields) {
      const double size = std::pow(10.0, std::uniform_real_distribution{-6.0, 8.0}(random));
      if (time < 40s) *field = random() % 2 == 0 ? size : -size;
    }
  };
  town.change<Pose>([&](Pose& fix, Time time) {
    scramble({&fix.position.x, &fix.position.y, &fix.yaw, &fix.velocity.x, &fix.covariance[0]},
             time);
  });
  town.change<Imu>([&](Imu& imu, Time time) { scramble({&imu.accel.x, &imu.gyro.z}, time); });
  town.change<Speed>([&](Speed& speed, Time time) { scramble({&speed.speed}, time); });

  Fused fused{town};
  CHECK(std::isfinite(fused.worst()));
  CHECK(fused.worst(60s) < 3);
  CHECK(std::isfinite(fused.smooth().worst()));
  CHECK(fused.worst(60s) < 3);
}

TEST_CASE("a first fix that is far off is given up") {
  Scenario town{{}};
  std::get<Pose>(town.events.front().sample).position.x = 2e6;
  CHECK(Fused{town}.worst(2s) < 2);
}

TEST_CASE("samples that come twice do no harm") {
  const Scenario town{{}};
  Scenario twice = town;
  twice.events.clear();
  for (const Event& event : town.events) twice.events.insert(twice.events.end(), 2, event);
  const Fused fused{twice};
  CHECK(fused.poses.size() == 129 * 20 + 1);
  CHECK(fused.rmse() < 0.7);
}

TEST_CASE("a wild timestamp costs only its own sample") {
  const Time stamp =
      GENERATE(Time{0}, Time{no_time + 1ns}, Time{24h}, Time{forever - 48h}, forever);
  Scenario town{{}};
  const Vector3 clean = Fused{town}.poses.back()->position;
  town.insert({40s, Pose{.position = {0, 0}}, stamp});
  town.insert({50s, Imu{.gyro = {.z = 1}}, stamp});

  Fused fused{town};
  CHECK(fused.ekf.count("mistimed_samples") == 2);
  CHECK(fused.poses.size() == 129 * 20 + 1);
  CHECK(fused.poses.back()->position.x == clean.x);
  CHECK(warned(fused, "timestamp on 'gnss'"));
}

TEST_CASE("a wild timestamp on the first fix is given up") {
  Scenario town{{}};
  town.events.front().stamp = GENERATE(Time{-24h}, Time{24h});
  CHECK(Fused{town}.worst(2s, 1h) < 2);
}

TEST_CASE("after a short step back in time the poses stay in order") {
  Scenario town{{}};
  shift_stamps(town, 50s, -5s);
  Fused fused{town};
  CHECK(std::ranges::is_sorted(fused.poses, std::less_equal{}, &Written<Pose>::timestamp));
  CHECK(fused.ekf.count("mistimed_samples") > 0);
  CHECK(final_error(fused, town) < 1.5);
}

TEST_CASE("when time jumps for good the filter starts afresh") {
  const Duration shift = GENERATE(-1h, 1h);
  Scenario town{{}};
  shift_stamps(town, 50s, shift);
  Fused fused{town};
  if (GENERATE(false, true)) fused.smooth();
  CHECK(fused.poses.front().timestamp() == 0s);
  CHECK(fused.poses.back().timestamp() == 129s + shift);
  CHECK(final_error(fused, town) < 1.5);
  CHECK(warned(fused, "starts afresh"));
}

TEST_CASE("poses stop after the longest silence and a reset forgets everything") {
  Harness ekf{test::builtin("fusion.vehicle_ekf")};
  ekf.set("max_silence", Duration{10s}).set("rate", 1.0);
  ekf.send("gnss", Pose{.position = {1, 2, 3}}, 100s);
  ekf.run_until(forever);
  CHECK(ekf.samples<Pose>("out").size() == 11);
  CHECK(ekf.values<Pose>("out").back().position.z == 3);

  ekf.send("gnss", Pose{.position = {500, 2}}, 1h);
  ekf.reset(5s);
  ekf.send("gnss", Pose{.position = {-70, 2}}, 5s);
  ekf.run_until(5s + 1ms);
  CHECK(ekf.values<Pose>("out").back().position.x == -70);
  CHECK(ekf.count("mistimed_samples") == 0);
}

TEST_CASE("a sensor that contradicts the fixes is named and stops doing harm") {
  Scenario town{{}};
  std::string warning;
  SECTION("an accelerometer that reads backwards") {
    town.remove<Speed>();
    town.change<Imu>([](Imu& imu, Time) { imu.accel.x *= -1; });
    warning = "the accelerometer";
  }
  SECTION("one that also feels gravity backwards") {
    town.remove<Speed>();
    town.change<Imu>(
        [](Imu& imu, Time) { imu.accel = {-imu.accel.x, -imu.accel.y, -imu.accel.z}; });
    warning = "gravity";
  }
  SECTION("a gyro that reads backwards") {
    town.change<Imu>([](Imu& imu, Time) { imu.gyro.z *= -1; });
    warning = "the gyro reads backwards";
  }
  SECTION("a speed in km/h") {
    town.change<Speed>([](Speed& speed, Time) { speed.speed *= 3.6; });
    warning = "the speed contradicts";
  }
  Fused fused{town};
  CHECK(warned(fused, warning));
  CHECK(fused.worst(45s) < 2.5);
  const double filtered = fused.rmse();
  CHECK(fused.smooth().rmse() < filtered);
}

TEST_CASE("sound sensors raise no warning") {
  const auto [rate, seed] =
      GENERATE(table<double, std::uint64_t>({{1, 1}, {1, 2}, {5, 3}, {5, 4}, {10, 5}}));
  const std::string route = GENERATE("town", "parking");
  const bool gnss_velocity = GENERATE(true, false);
  const bool speed = GENERATE(true, false);
  CAPTURE(rate, seed, route, gnss_velocity, speed);
  Scenario drive{{{"gnss_rate", rate}, {"route", route}}, seed};
  if (!gnss_velocity) drive.remove_gnss_velocity();
  if (!speed) drive.remove<Speed>();
  const std::vector<std::string> warnings = Fused{drive}.ekf.warnings();
  CAPTURE(warnings);
  CHECK(warnings.empty());
}

TEST_CASE("a bearing that is always 0 is found out") {
  Scenario town{{}};
  town.change<Pose>([](Pose& fix, Time) { fix.yaw = 1.57; });
  CHECK(Fused{town}.worst(20s) < 2.5);
}

TEST_CASE("overrides change the tuning and bad ones are refused with their cause") {
  Scenario town{{{"duration", Duration{20s}}}};
  const double usual = Fused{town}.at(20s).covariance[7];
  CHECK(Fused{town, {{"process_noise", Mapping{{"position", "50"}}}}}.at(20s).covariance[7] >
        usual);
  const double without =
      Fused{town, {{"sensor_variance", Mapping{{"imu_accel", "unused"}}}}}.rmse();
  town.change<Imu>([](Imu& imu, Time) { imu.accel = {}; });
  CHECK(Fused{town}.rmse() == without);

  const auto start = [](const std::string& property, const Mapping& value) {
    Harness{test::builtin("fusion.vehicle_ekf")}.set(property, value).start();
  };
  CHECK_THROWS_WITH(start("process_noise", {{"acel", "1"}}), has("did you mean 'accel'"));
  CHECK_THROWS_WITH(start("process_noise", {{"accel", "much"}}), has("a number for 'accel'"));
  CHECK_THROWS_WITH(start("sensor_variance", {{"can_speed", "0"}}), has("from 1e-08 to"));
}
