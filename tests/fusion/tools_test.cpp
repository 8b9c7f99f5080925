#include <numbers>

#include <tactus/harness.hpp>
#include <tactus/reflect.hpp>
#include <tactus/types.hpp>

#include "support/catch.hpp"
#include "support/packages.hpp"

using namespace tactus;
using namespace std::chrono_literals;

namespace {

Imu mounted(const std::string& axes, const Imu& imu) {
  Harness h{test::builtin("fusion.imu_mounting")};
  h.set("axes", axes).send("in", imu);
  return h.values<Imu>("out").at(0);
}

std::array<double, 3> parts(const Vector3& vector) { return {vector.x, vector.y, vector.z}; }

/// One field of all that fusion.pose_error has written.
std::vector<double> column(Harness& h, const std::string& field) {
  const std::vector<Leaf> fields = leaves(*h.output_type("out"));
  const Leaf& leaf = *std::ranges::find(fields, field, &Leaf::path);
  std::vector<double> values;
  for (const auto& sample : h.samples<Any>("out")) values.push_back(to_number(leaf, sample.data()));
  return values;
}

}  // namespace

TEST_CASE("the mounting turns each axis to where its letter points") {
  const auto [axes, expected] = GENERATE(table<std::string, Vector3>({{"FLU", {1, 2, 3}},
                                                                      {"FRD", {1, -2, -3}},
                                                                      {"RFU", {2, -1, 3}},
                                                                      {" bru ", {-1, -2, 3}},
                                                                      {"UFL", {2, 3, 1}}}));
  const Imu imu =
      mounted(axes, {.accel = {1, 2, 3}, .gyro = {1, 2, 3}, .gyro_variance = {1, 2, 3}});
  CHECK(parts(imu.accel) == parts(expected));
  CHECK(parts(imu.gyro) == parts(expected));
  CHECK(imu.gyro_variance.y == std::abs(expected.y));
}

TEST_CASE("a missing axis spoils no other") {
  const Imu imu = mounted("RFU", {.accel = {.y = 2}, .gyro = {.z = 3}});
  CHECK(imu.accel.x == 2);
  CHECK(imu.gyro.z == 3);
  CHECK(std::isnan(imu.accel.y));
}

TEST_CASE("the orientation becomes the vehicle's") {
  // The sensor's y points north, and so does the vehicle.
  const Quaternion turned = mounted("RFU", {.orientation = {0, 0, 0, 1}}).orientation;
  CHECK(turned.z * turned.w == Approx(0.5));
}

TEST_CASE("axes that are no right-handed set are refused") {
  CHECK_THROWS_WITH(mounted("XYZ", {}), has("three letters") && has("'XYZ'"));
  CHECK_THROWS_WITH(mounted("", {}), has("three letters"));
  CHECK_THROWS_WITH(mounted("FBU", {}), has("one of L and R"));
  CHECK_THROWS_WITH(mounted("fru", {}), has("left-handed; did you mean 'BRU', 'FLU' or 'FRD'?"));
}

TEST_CASE("an estimate waits for the reference and is compared with its interpolation") {
  Harness h{test::builtin("fusion.pose_error")};
  h.send("reference", Pose{.position = {0, 0}, .yaw = 0}, 0s);
  h.send("estimate", Pose{.position = {8, -4}}, 500ms);
  CHECK(h.samples<Any>("out").empty());
  h.send("reference", Pose{.position = {10, 0}, .yaw = 0}, 1s);
  h.send("estimate", Pose{.position = {10, 0}}, 1s);

  CHECK(h.samples<Any>("out").at(0).timestamp() == 500ms);
  CHECK(column(h, "distance") == std::vector{5.0, 0.0});
  CHECK(column(h, "along")[0] == 3);
  CHECK(column(h, "across")[0] == -4);
  CHECK(column(h, "rmse")[1] == Approx(std::sqrt(12.5)));
}

TEST_CASE("estimates that cannot be compared are counted and leave the RMSE alone") {
  Harness h{test::builtin("fusion.pose_error")};
  const Pose origin{.position = {0, 0}};
  h.send("estimate", origin, 0s);
  h.send("reference", origin, 1s);
  h.send("estimate", Pose{}, 1s);
  h.send("estimate", origin, 5s);
  h.send("estimate", origin, 1h);
  h.send("reference", origin, 10s);
  h.send("estimate", Pose{.position = {0, 2}}, 10s);
  h.stop();

  CHECK(h.count("unmatched") == 3);
  CHECK(h.count("invalid_poses") == 1);
  CHECK(column(h, "rmse") == std::vector{2.0});
}

TEST_CASE("errors are summed up along and across the track and against the covariance") {
  Harness h{test::builtin("fusion.pose_error")};
  const Pose northwards{.position = {0, 0}, .yaw = std::numbers::pi / 2};
  Pose estimate{.position = {1, -2}};
  for (const Time time : {0s, 1s, 2s}) h.send("reference", northwards, time);
  h.send("estimate", estimate, 0s);
  estimate.covariance[0] = 1;
  estimate.covariance[7] = 4;
  h.send("estimate", estimate, 1s);
  estimate.position = {1, 1};
  estimate.covariance[1] = 1;
  h.send("estimate", estimate, 2s);

  CHECK(column(h, "rmse_along").back() == Approx(std::sqrt(3)));
  CHECK(column(h, "rmse_across").back() == Approx(1));
  CHECK(column(h, "mean_along").back() == Approx(-1));
  CHECK(std::isnan(column(h, "nees")[0]));
  CHECK(column(h, "nees")[1] == Approx(2));
  CHECK(column(h, "nees")[2] == Approx(1));
  CHECK(column(h, "mean_nees").back() == Approx(1.5));
}

TEST_CASE("the plain filter ignores what is out of order and refuses a start of the wrong size") {
  Harness h{test::builtin("fusion.plain_kalman")};
  h.send("gps_x", 1.0, 2s);
  h.send("gps_x", 1.0, 1s);
  h.send("gps_x", unknown, 3s);
  h.stop();
  CHECK(h.count("ignored_readings") == 2);
  CHECK(h.samples<Any>("smoothed").size() == 1);
  CHECK_THROWS_WITH(
      Harness{test::builtin("fusion.plain_kalman")}.set("initial_state", std::vector{1.0}).start(),
      has("nine numbers"));
}
