#include <numbers>

#include "helpers.hpp"

using namespace tactus;
using namespace test;

namespace {

struct Coach : Harness {
  static constexpr double wheelbase = 5.875;
  static constexpr double track = 2.55;

  Coach() : Harness{builtin("can.ackermann")} { set("wheelbase", wheelbase).set("track", track); }
};

}  // namespace

TEST_CASE("the front wheels give back the motion that made them") {
  const double angle = GENERATE(-40.0, -5.0, 0.0, 0.1, 30.0, 43.0) * std::numbers::pi / 180;
  const double speed = GENERATE(-2.0, 1.0, 25.0);
  const double yaw_rate = speed * std::tan(angle) / Coach::wheelbase;
  const auto wheel = [&](double side) {
    return std::copysign(
        std::hypot(speed + side * yaw_rate * Coach::track / 2, yaw_rate * Coach::wheelbase), speed);
  };
  Coach coach;
  coach.set("steering_ratio", 17.0).send("in", WheelSpeeds{wheel(-1), wheel(1)});
  CHECK(coach.values<Speed>("out").at(0).speed == Approx(speed).epsilon(1e-9));
  CHECK(coach.values<Speed>("out").at(0).yaw_rate == Approx(yaw_rate).epsilon(1e-9));
  CHECK(coach.values<double>("angle").at(0) == Approx(17 * angle).epsilon(1e-9));
}

TEST_CASE("standstill and slip and a missing wheel give no steering angle") {
  Coach coach;
  for (const double right : {0.0, 0.1, 10.0, unknown}) coach.send("in", WheelSpeeds{0, right});
  const auto speeds = coach.values<Speed>("out");
  REQUIRE(speeds.size() == 3);
  CHECK(speeds[0].speed == 0);
  CHECK(speeds[0].yaw_rate == 0);
  CHECK(std::isnan(speeds[2].yaw_rate));
  CHECK(coach.values<double>("angle").empty());
  CHECK(coach.count("slipping") == 1);
  CHECK(coach.count("incomplete") == 1);
}

TEST_CASE("the speed may come from the rear wheels") {
  Coach coach;
  coach.set("speed_from", std::string{"rear"}).send("in", WheelSpeeds{11, 11, 9, 11});
  coach.send("in", WheelSpeeds{11, 11, 9, unknown});
  CHECK(coach.values<Speed>("out").at(0).speed == 10);
  CHECK(coach.count("incomplete") == 1);
}
