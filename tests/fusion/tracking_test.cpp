#include <numbers>

#include "scenario.hpp"
#include "support/catch.hpp"

using namespace tactus;
using namespace std::chrono_literals;
using test::Event;
using test::Fused;
using test::Scenario;

namespace {

// Unless a test says otherwise, fixes are off by 1 m on each axis: 1.41 m RMSE.
const test::Settings unsigned_parking{{"route", "parking"}, {"signed_speed", false}};

double yaw_error(const Fused& fused, const Scenario& scenario, Time time) {
  return std::abs(
      std::remainder(fused.at(time).yaw - scenario.truth_at(time).yaw, 2 * std::numbers::pi));
}

}  // namespace

TEST_CASE("any set of sensors does better than the fixes alone and better still when smoothed") {
  const bool imu = GENERATE(true, false);
  const bool speed = GENERATE(true, false);
  const bool gnss_velocity = GENERATE(true, false);
  CAPTURE(imu, speed, gnss_velocity);
  Scenario town{{}};
  if (!imu) town.remove<Imu>();
  if (!speed) town.remove<Speed>();
  if (!gnss_velocity) town.remove_gnss_velocity();
  Fused fused{town};
  const double filtered = fused.rmse();
  CHECK(filtered < (imu && speed ? 0.6 : 1.2));
  CHECK(fused.smooth().rmse() < 0.85 * filtered);
}

TEST_CASE("every tuning follows the town drive") {
  const Scenario town{{}};
  CHECK(Fused{town, {{"tuning", GENERATE("printed", "tight", "robust")}}}.rmse() < 1);
}

TEST_CASE("poses come at the set rate from the first fix on even from slow fixes alone") {
  Scenario town{{{"gnss_rate", 1.0}, {"duration", Duration{20s}}}};
  town.remove<Imu>();
  town.remove<Speed>();
  const Fused fused{town, {{"rate", 10.0}}};

  REQUIRE(fused.poses.size() == 201);
  for (std::size_t i = 0; i < fused.poses.size(); ++i) {
    REQUIRE(fused.poses[i].timestamp() == i * 100ms);
    REQUIRE(fused.poses[i].issued() - fused.poses[i].timestamp() < 1ms);
    REQUIRE(fused.poses[i]->covariance[0] > 0);
  }
  CHECK(std::isnan(fused.at(500ms).yaw));
  CHECK(yaw_error(fused, town, 8s) < 0.1);
}

TEST_CASE("the rate of the poses has no effect on them") {
  const Scenario town{{{"duration", Duration{20s}}}};
  CHECK(Fused{town, {{"rate", 1.0}}}.at(19s).position.x ==
        Fused{town, {{"rate", 250.0}}}.at(19s).position.x);
}

TEST_CASE("the covariance covers the error") {
  const Scenario town{{}};
  const Fused fused{town};
  for (const auto& pose : fused.poses) {
    const double error = pose->position.y - town.truth_at(pose.timestamp()).position.y;
    REQUIRE(std::abs(error) < 4 * std::sqrt(pose->covariance[7]));
  }
  CHECK(std::sqrt(fused.at(100s).covariance[7]) < 1.5);
}

TEST_CASE("it starts while moving") {
  Scenario town{{}};
  town.start_at(52s);
  const Fused fused{town};
  CHECK(fused.worst(53s) < 1.5);
  CHECK(yaw_error(fused, town, 53s) < 0.1);
}

TEST_CASE("an IMU's orientation gives the heading while parked") {
  Scenario town{{{"duration", Duration{1s}}}};
  town.change<Imu>([](Imu& imu, Time) { imu.orientation = {0, 0, std::sin(1.0), std::cos(1.0)}; });
  CHECK(Fused{town, {{"tuning", "tight"}}}.at(500ms).yaw == Approx(2).margin(0.01));
}

TEST_CASE(
    "it reckons through 30 s without fixes and finds them again after a silence of all sensors") {
  Scenario town{{}};
  town.remove<Pose>(60s, 90s);
  CHECK(Fused{town}.worst() < 5);

  town.remove<Imu>(60s, 90s);
  town.remove<Speed>(60s, 90s);
  const Fused fused{town};
  CHECK(fused.poses.size() == 129 * 20 + 1);
  CHECK(fused.worst(93s) < 2);
}

TEST_CASE("a reverse into a parking place with unsigned speed stays within 2 m") {
  const std::uint64_t seed = GENERATE(range(1, 11));
  CAPTURE(seed);
  Scenario parking{unsigned_parking, seed};
  if (GENERATE(false, true)) parking.remove_gnss_velocity();

  const Fused fused{parking};
  CHECK(fused.worst(10s) < 2);
  CHECK(fused.at(40s).velocity.x == Approx(-1.5).margin(0.1));
  CHECK(yaw_error(fused, parking, 57s) < 0.3);
}

TEST_CASE("with no IMU the fixes show a reverse within 3 s") {
  const std::uint64_t seed = GENERATE(range(1, 11));
  CAPTURE(seed);
  Scenario parking{unsigned_parking, seed};
  parking.remove<Imu>();

  const Fused fused{parking};  // The reverse begins at 33 s.
  CHECK(fused.at(36s).velocity.x == Approx(-1.5).margin(0.1));
  CHECK(fused.worst(10s) < 3);
  CHECK(fused.worst(36s) < 2);
}

TEST_CASE("a reverse with no fixes is told by the accelerometer or by the gear") {
  Scenario parking{unsigned_parking};
  parking.remove<Pose>(30s);
  CHECK(Fused{parking}.worst(10s) < 2);

  parking.change<Imu>([](Imu& imu, Time) { imu.accel = {}; });
  CHECK(Fused{parking}.worst(10s) > 20);
  parking.insert({32s, -1.0});
  CHECK(Fused{parking}.worst(10s) < 2);
}

TEST_CASE("a drive that begins in reverse gets the right heading") {
  Scenario parking{unsigned_parking, GENERATE(1U, 2U, 3U)};
  parking.start_at(31s);
  const Fused fused{parking};
  CHECK(fused.worst(35s) < 2);
  CHECK(yaw_error(fused, parking, 50s) < 0.2);
}

TEST_CASE("a heading that was taken the wrong way round is put right at speed") {
  Scenario town{{{"signed_speed", false}}};
  town.remove<Imu>();
  town.insert({0s, -1.0});
  town.insert({3s, 0.0});
  const Fused fused{town};
  CHECK(fused.worst(2s) < 2);
  CHECK(yaw_error(fused, town, 8s) < 0.1);
}

TEST_CASE("it recovers from a 50 m jump within 10 s") {
  const double rate = GENERATE(1.0, 10.0);
  const bool alone = GENERATE(false, true);
  const Duration start = GENERATE(12s, 26s, 50s);
  const Duration length = GENERATE(0s, 2s, 6s, 20s);
  CAPTURE(rate, alone, start.count(), length.count());
  Scenario town{{{"duration", Duration{90s}},
                 {"gnss_rate", rate},
                 {"gnss_jump", 50.0},
                 {"gnss_jump_start", start},
                 {"gnss_jump_duration", length}}};
  if (alone) town.remove<Imu>();
  if (alone) town.remove<Speed>();

  const Fused fused{town};
  const double limit = alone ? 5 : 3;
  CHECK(fused.worst(start + length + 10s, forever, length == 0s ? 50 : 0) < limit);
  if (length == 2s && !alone) CHECK(fused.worst(start) < limit);
}

TEST_CASE(
    "late stamps are estimated away and fixes that arrive late are fused at their timestamps") {
  const Scenario town{{}};
  Scenario late = town;
  late.remove<Pose>();
  const bool stamped_late = GENERATE(true, false);
  for (const Event& event : town.events) {
    if (!std::holds_alternative<Pose>(event.sample) || event.time > 128s) continue;
    late.insert({event.time + 300ms, event.sample, event.time + (stamped_late ? 300ms : 0ms)});
  }
  if (stamped_late) CHECK(Fused{late}.rmse() > 1.5);
  CHECK(Fused{late, {{"estimate_latency", stamped_late}}}.rmse() < 0.7);
}
