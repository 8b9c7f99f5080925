#include <tactus/harness.hpp>
#include <tactus/types.hpp>

#include "support/catch.hpp"
#include "support/packages.hpp"

using namespace tactus;
using namespace std::chrono_literals;

TEST_CASE("each route ends by itself at rest and its sensors keep their rates") {
  const auto [route, seconds] =
      GENERATE(table<std::string, std::size_t>({{"town", 129}, {"parking", 57}}));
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
  car.set("route", std::string{GENERATE("town", "parking")})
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
