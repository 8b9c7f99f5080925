#include <tactus/harness.hpp>
#include <tactus/types.hpp>

#include "support/catch.hpp"
#include "support/packages.hpp"

using namespace tactus;
using namespace std::chrono_literals;

TEST_CASE("each route ends by itself at rest and its sensors keep their rates") {
  const auto [route, seconds] = GENERATE(table<std::string, std::size_t>(
      {{"town", 129}, {"parking", 57}, {"slalom", 84}, {"urban", 400}, {"tunnel", 90}}));
  Harness car{test::builtin("sim.vehicle")};
  car.set("route", route).set("gnss_rate", 3.0).run_until(forever);

  CHECK(car.finished());
  CHECK(car.now() == std::chrono::seconds{seconds});
  CHECK(car.values<Pose>("truth").back().velocity.x == 0);
  CHECK(car.samples<GnssFix>("gnss").size() == 3 * seconds + 1);
  CHECK(car.samples<Imu>("imu").size() == 100 * seconds + 1);
  CHECK(car.samples<Speed>("speed").size() == 10 * seconds + 1);
}

TEST_CASE("sensors with no noise add up to the true path") {
  Harness car{test::builtin("sim.vehicle")};
  car.set("route", std::string{GENERATE("town", "parking", "tunnel")})
      .set("gyro_noise", 0.0)
      .set("accel_noise", 0.0);
  car.set("gyro_offset", 0.01).set("accel_offset", 0.2).run_until(forever);

  double x = 0;
  double y = 0;
  double yaw = 0;
  double speed = 0;
  for (const Imu& imu : car.values<Imu>("imu")) {
    yaw += (imu.gyro.z - 0.01) / 100;
    speed += (imu.accel.x - 0.2) / 100;
    x += speed * std::cos(yaw) / 100;
    y += speed * std::sin(yaw) / 100;
  }
  const Vector3 end = car.values<Pose>("truth").back().position;
  CHECK(std::hypot(end.x, end.y) > 50);
  CHECK(std::hypot(x - end.x, y - end.y) < 0.1);
}

TEST_CASE("the speed has a sign in reverse unless that is turned off") {
  const bool is_signed = GENERATE(true, false);
  Harness car{test::builtin("sim.vehicle")};
  car.set("route", std::string{"parking"}).set("signed_speed", is_signed).run_until(40s);
  CHECK(car.values<Pose>("truth").back().velocity.x == Approx(-1.5));
  CHECK(car.values<Speed>("speed").back().speed == Approx(is_signed ? -1.5 : 1.5).margin(0.1));
}

TEST_CASE("the seed alone decides the noise") {
  const auto last_latitude = [](std::uint64_t seed, double imu_rate) {
    Harness car{test::builtin("sim.vehicle")};
    car.set_seed(seed).set("duration", Duration{5s}).set("imu_rate", imu_rate).run_until(forever);
    return car.values<GnssFix>("gnss").back().lat;
  };
  CHECK(last_latitude(1, 100) == last_latitude(1, 33));
  CHECK(last_latitude(1, 100) != last_latitude(2, 100));
}

TEST_CASE("fixes have the stated noise and jump when told to") {
  Harness car{test::builtin("sim.vehicle")};
  car.set("gnss_rate", 100.0).set("gnss_noise", 2.0).set("gnss_jump", 50.0);
  car.set("gnss_jump_start", Duration{10s}).set("gnss_jump_duration", Duration{5s}).run_until(20s);

  const auto truth = car.values<Pose>("truth");
  const auto fixes = car.values<GnssFix>("gnss");
  double squares = 0;
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    const double jump = i >= 1000 && i < 1500 ? 50 : 0;
    squares += std::pow((fixes[i].lat - 48.85) * 111'207 - truth[i].position.y - jump, 2);
  }
  CHECK(std::sqrt(squares / 2001) == Approx(2).margin(0.1));
  CHECK(fixes[0].std_north == Approx(2));
}

TEST_CASE("a reset starts the same drive again") {
  Harness car{test::builtin("sim.vehicle")};
  car.run_until(5s);
  const double first = car.values<GnssFix>("gnss").back().lon;
  car.reset(100s);
  car.run_until(105s);
  CHECK(car.values<GnssFix>("gnss").back().lon == first);
  CHECK(car.samples<GnssFix>("gnss").back().timestamp() == 105s);
}

TEST_CASE("in a zone the error wanders by small steps within its bound") {
  const auto [zone, step, bound] = GENERATE(table<std::string, double, double>(
      {{"open_sky", 0.02, 0.5}, {"urban", 0.1, 2}, {"tunnel", 0.3, 10}}));
  Harness car{test::builtin("sim.vehicle")};
  car.set("gnss_zone", zone).set("truth_rate", 5.0).run_until(forever);
  const auto truth = car.values<Pose>("truth");
  const auto fixes = car.values<GnssFix>("gnss");
  const auto error = [&](std::size_t i) {
    return (fixes[i].lat - 48.85) * 111'207 - truth[i].position.y;
  };
  double squares = 0;
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    REQUIRE(std::abs(error(i)) < bound + 0.03);
    squares += std::pow(error(i) - error(i - 1), 2);
  }
  CHECK(std::sqrt(squares / 645) == Approx(step).epsilon(0.15));
  CHECK(fixes[0].std_east == Approx(bound / std::sqrt(3)));
}

TEST_CASE("fixes go missing at random and in outages, and the tunnel worsens them") {
  Harness car{test::builtin("sim.vehicle")};
  car.set("route", std::string{"tunnel"}).set("gnss_zone", std::string{"route"});
  car.set("gnss_rate", 50.0).set("gnss_missing", 0.3);
  car.set("gnss_outages", std::vector{10.0, 20.0}).run_until(forever);
  const auto fixes = car.samples<GnssFix>("gnss");
  CHECK(static_cast<double>(fixes.size()) == Approx(0.7 * 80 * 50).epsilon(0.05));
  for (const auto& fix : fixes) {
    REQUIRE((fix.timestamp() < 10s || fix.timestamp() >= 20s));
    REQUIRE((fix->std_east > 5) == (fix.timestamp() >= 30s && fix.timestamp() < 70s));
  }
  CHECK(std::ranges::max(car.values<double>("lane_offset")) == Approx(0.3).margin(0.01));
}

TEST_CASE("the J1939 frames decode to the bus's motion, by its wheels too") {
  Harness bus{test::builtin("sim.vehicle")};
  bus.set("body", std::string{"bus"}).set("route", std::string{"urban"});
  bus.set("j1939_speed_noise", 0.0).set("j1939_yaw_rate_noise", 0.0).run_until(38500ms);
  Harness decoder{test::builtin("can.j1939")};
  for (const auto& frame : bus.samples<CanFrame>("j1939"))
    decoder.send("in", *frame, frame.timestamp());
  Harness ackermann{test::builtin("can.ackermann")};
  ackermann.set("wheelbase", 5.875).set("track", 2.55);
  ackermann.send("in", decoder.values<WheelSpeeds>("wheels").back());

  const Pose truth = bus.values<Pose>("truth").back();
  REQUIRE(truth.turn_rate.z > 0.3);
  CHECK(decoder.values<Speed>("speed").back().speed == Approx(5).margin(0.001));
  CHECK(decoder.values<Speed>("speed").back().yaw_rate ==
        Approx(truth.turn_rate.z - 0.007).margin(1e-4));
  CHECK(ackermann.values<Speed>("out").at(0).speed == Approx(5).margin(0.02));
  CHECK(ackermann.values<Speed>("out").at(0).yaw_rate == Approx(truth.turn_rate.z).margin(0.01));
}

TEST_CASE("a commanded vehicle drives the circle that its wheelbase gives, and stops") {
  const auto [body, wheelbase] =
      GENERATE(table<std::string, double>({{"car", 2.7}, {"bus", 5.875}}));
  const double speed = GENERATE(4, -2);
  Harness car{test::builtin("sim.vehicle")};
  car.set("body", body).wire<double>("steering").wire<double>("target_speed");
  car.send("steering", 0.2);
  car.send("target_speed", speed);
  car.send("steering", unknown);
  car.run_until(15s);
  const Pose turning = car.values<Pose>("truth").back();
  CHECK(turning.velocity.x == Approx(speed));
  CHECK(turning.turn_rate.z == Approx(speed * std::tan(0.2) / wheelbase));
  car.send("target_speed", 0.0);
  car.run_until(25s);
  CHECK(car.values<Pose>("truth").back().velocity.x == 0);
}
