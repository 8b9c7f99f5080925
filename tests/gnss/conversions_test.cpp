#include <numbers>

#include <tactus/harness.hpp>
#include <tactus/types.hpp>

#include "support/catch.hpp"
#include "support/packages.hpp"

using namespace tactus;
using namespace std::chrono_literals;
using std::numbers::pi;

namespace {

Pose to_local(const GnssFix& origin, const GnssFix& fix) {
  Harness h{test::builtin("gnss.to_local")};
  h.send("in", origin);
  h.send("in", fix);
  return h.values<Pose>("out").at(1);
}

GnssFix to_geodetic(const GnssFix& origin, const Pose& pose) {
  Harness h{test::builtin("gnss.to_geodetic")};
  h.send("origin", origin);
  h.send("in", pose);
  return h.values<GnssFix>("out").at(0);
}

}  // namespace

TEST_CASE("a fix becomes metres east and north with its deviations and its motion") {
  const Pose pose = to_local({.lat = 45, .lon = 7, .alt = 0}, {.lat = 45.001,
                                                               .lon = 7.001,
                                                               .alt = 12,
                                                               .speed = 5,
                                                               .bearing = pi / 2,
                                                               .std_east = 2,
                                                               .std_north = 3,
                                                               .std_up = 4});
  // At 45 degrees, a degree of longitude is 78.847 km and one of latitude 111.132 km.
  CHECK(pose.position.x == Approx(78.846).margin(0.002));
  CHECK(pose.position.y == Approx(111.132).margin(0.002));
  CHECK(pose.position.z == 12);
  CHECK(pose.yaw == Approx(0).margin(1e-4));
  CHECK(pose.velocity.x == 5);
  CHECK(pose.covariance[0] == Approx(4));
  CHECK(pose.covariance[7] == Approx(9));
  CHECK(pose.covariance[14] == Approx(16));
}

TEST_CASE("what a fix does not state stays unknown") {
  const Pose pose = to_local({.lat = 45, .lon = 7},
                             {.lat = 45, .lon = 7.1, .speed = -1, .std_east = 0, .std_north = 0});
  CHECK(std::isnan(pose.position.z));
  CHECK(std::isnan(pose.yaw));
  CHECK(std::isnan(pose.velocity.x));
  CHECK(std::isnan(pose.covariance[0]));
}

TEST_CASE("far from the origin yaw follows the way that the positions move") {
  const GnssFix origin{.lat = 60, .lon = 10};
  const Pose here = to_local(origin, {.lat = 60, .lon = 12, .bearing = 0});
  const Pose north = to_local(origin, {.lat = 60.0001, .lon = 12});
  const double course =
      std::atan2(north.position.y - here.position.y, north.position.x - here.position.x);
  CHECK(course > pi / 2 + 0.02);
  CHECK(here.yaw == Approx(course).margin(1e-5));
}

TEST_CASE("the way back is exact at any distance with or without a height") {
  const auto [origin_lat, origin_lon, lat, lon] =
      GENERATE(table<double, double, double, double>({{44.2, -76.5, 44.2, -76.5},
                                                      {44.2, -76.5, 44.9, -75.6},
                                                      {-17, 179.9, -17.5, -179.4},
                                                      {89.9, 0, 89.5, 170},
                                                      {51, 13, -34, 151}}));
  const GnssFix origin{.lat = origin_lat, .lon = origin_lon, .alt = 1600};
  Pose pose = to_local(origin, {.lat = lat,
                                .lon = lon,
                                .alt = 300,
                                .speed = 3,
                                .bearing = 5,
                                .std_east = 2,
                                .std_north = 3});
  CHECK(to_geodetic(origin, pose).alt == Approx(300));

  pose.position.z = unknown;
  const GnssFix back = to_geodetic(origin, pose);
  CHECK(std::abs(back.lat - lat) < 1e-11);
  CHECK(std::abs(back.lon - lon) < 1e-10);
  CHECK(std::isnan(back.alt));
  CHECK(back.speed == 3);
  CHECK(back.bearing == Approx(5));
  CHECK(back.std_east == Approx(2));
  CHECK(back.std_north == Approx(3));
}

TEST_CASE("in reverse the bearing is opposite to the heading") {
  const GnssFix fix =
      to_geodetic({.lat = 45, .lon = 7}, {.position = {0, 0}, .yaw = 0, .velocity = {-2}});
  CHECK(fix.speed == 2);
  CHECK(fix.heading == Approx(pi / 2));
  CHECK(fix.bearing == Approx(3 * pi / 2));
}

TEST_CASE("invalid fixes are counted and never become the origin") {
  Harness h{test::builtin("gnss.to_local")};
  h.send("in", GnssFix{});
  h.send("in", GnssFix{.lat = 0, .lon = 0});
  h.send("in", GnssFix{.lat = 91, .lon = 7});
  h.send("in", GnssFix{.lat = 45, .lon = std::numeric_limits<double>::infinity()});
  h.send("in", GnssFix{.lat = 45, .lon = 7, .quality = FixQuality::none});
  h.send("in", GnssFix{.lat = 0, .lon = 30}, 6s);
  h.send("in", GnssFix{.lat = 0.1, .lon = 30}, 7s);

  CHECK(h.count("invalid_fixes") == 5);
  REQUIRE(h.values<GnssFix>("origin").size() == 1);
  CHECK(h.values<GnssFix>("origin")[0].lon == 30);
  CHECK(h.samples<Pose>("out").at(0).timestamp() == 6s);
}

TEST_CASE("the origin outlasts a reset and is sent again") {
  Harness h{test::builtin("gnss.to_local")};
  h.send("in", GnssFix{.lat = 45, .lon = 7});
  h.reset();
  h.send("in", GnssFix{.lat = 45.001, .lon = 7});
  CHECK(h.values<GnssFix>("origin").at(1).lat == 45);
  CHECK(h.values<Pose>("out").at(1).position.y == Approx(111.13).margin(0.01));
}

TEST_CASE("an origin that is set is sent at the start and a bad one is refused") {
  Harness h{test::builtin("gnss.to_local")};
  h.set("origin", std::vector{45.0, 7.0, 250.0}).start();
  CHECK(h.values<GnssFix>("origin").at(0).alt == 250);

  const auto origin =
      GENERATE(std::vector{45.0}, std::vector{120.0, 45.0}, std::vector{45.0, unknown});
  Harness bad{test::builtin("gnss.to_local")};
  CHECK_THROWS_WITH(bad.set("origin", origin).start(), has("latitude"));
}

TEST_CASE("poses that cannot be placed are counted") {
  Harness h{test::builtin("gnss.to_geodetic")};
  h.send("in", Pose{.position = {1, 2}});
  h.send("origin", GnssFix{.lat = 45, .lon = 7});
  h.send("in", Pose{});
  h.send("in", Pose{.position = {1e300, 0}});
  CHECK(h.count("before_origin") == 1);
  CHECK(h.count("invalid_poses") == 2);
  CHECK(h.values<GnssFix>("out").empty());
}
