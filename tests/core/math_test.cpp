#include <numbers>
#include <numeric>

#include "core/fixtures.hpp"

using namespace std::chrono_literals;
using namespace tactus;
using namespace test;
using std::numbers::pi;

namespace {

Numbers run(Core& signal, int count) {
  signal.set("count", count).run_until(forever);
  return signal.numbers();
}

double calculate(const char* operation, double a, double b) {
  Core arithmetic{"arithmetic"};
  arithmetic.set("operation", operation).wire<double>("b");
  arithmetic.put("a", a);
  arithmetic.send("b", b);
  return arithmetic.numbers().at(0);
}

template <class T, class... Elements>
double pick(const char* path, const T& value, const Elements&... elements) {
  Core field{"field"};
  field.set("field", path).send("in", value, elements...);
  return field.numbers().at(0);
}

struct Dotted {
  double near = 1;
  double far = 2;
  static void describe(Fields<Dotted>& f) {
    f.name("test.dotted").add("range", &Dotted::near).add("range.max", &Dotted::far);
  }
};

}  // namespace

TEST_CASE("signal is a sine of 1 Hz at 100 Hz by default") {
  Core signal{"signal"};
  const Numbers values = run(signal, 250);
  REQUIRE(values.size() == 250);
  for (int i = 0; i < 250; ++i)
    CHECK(values[i] == Approx(std::sin(2 * pi * i / 100)).margin(1e-14));
  CHECK(values[225] == values[25]);
  CHECK(signal.timestamps().back() == 2490ms);
  CHECK(signal.finished());
}

TEST_CASE("signal has each shape") {
  const auto [shape, expected] = GENERATE(table<const char*, Numbers>({
      {"square", {1, 1, 1, 1, -1, -1, -1, -1, 1}},
      {"triangle", {0, 0.5, 1, 0.5, 0, -0.5, -1, -0.5, 0}},
      {"sawtooth", {-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, -1}},
      {"ramp", {0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1}},
      {"counter", {0, 1, 2, 3, 4, 5, 6, 7, 8}},
      {"constant", {1, 1, 1, 1, 1, 1, 1, 1, 1}},
      {"step", {0, 0, 0, 0, 0, 0, 0, 0, 1}},
  }));
  Core signal{"signal"};
  signal.set("shape", shape).set("rate", 16).set("frequency", 2);
  CHECK(run(signal, 9) == expected);
}

TEST_CASE("signal applies amplitude and offset and phase") {
  Core signal{"signal"};
  signal.set("shape", "triangle").set("rate", 4).set("amplitude", 2).set("offset", 10);
  signal.set("phase", -pi / 2);
  CHECK(run(signal, 4) == Numbers{8, 10, 12, 10});
}

TEST_CASE("signal at 0 Hz gives the values of 100 Hz") {
  Core paced{"signal"};
  Core unpaced{"signal"};
  unpaced.set("rate", 0);
  CHECK(run(unpaced, 120) == run(paced, 120));
}

TEST_CASE("signal noise is Gaussian and follows the seed alone") {
  const auto noise = [](std::uint64_t seed, double rate) {
    Core signal{"signal"};
    signal.set("shape", "noise").set("rate", rate).set_seed(seed);
    return run(signal, 10'000);
  };
  const Numbers values = noise(7, 100);
  CHECK(values == noise(7, 3));
  CHECK(values != noise(8, 100));

  // Each bound is four standard errors.
  const auto mean_product = [&](int lag) {
    return std::inner_product(values.begin() + lag, values.end(), values.begin(), 0.0) / 1e4;
  };
  CHECK(std::accumulate(values.begin(), values.end(), 0.0) / 1e4 == Approx(0).margin(0.04));
  CHECK(mean_product(0) == Approx(1).margin(0.057));
  CHECK(mean_product(1) == Approx(0).margin(0.04));
  const auto inside = std::ranges::count_if(values, [](double x) { return std::abs(x) < 1; });
  CHECK(inside == Approx(6827).margin(186));
}

TEST_CASE("signal starts again on a restart or a reset and ends when count is lowered") {
  Core signal{"signal"};
  signal.set("shape", "counter").run_until(10ms);
  signal.run_action("restart");
  signal.run_until(30ms);
  signal.reset(5s);
  signal.run_until(5020ms);
  CHECK(run(signal, 2) == Numbers{0, 1, 0, 1, 0, 1, 2});
  CHECK(signal.finished());
}

TEST_CASE("signal refuses a rate whose period cannot be counted") {
  Core signal{"signal"};
  signal.set("rate", 1e-300);
  CHECK_THROWS_WITH(signal.start(), has("at least 0.000001 Hz"));
}

TEST_CASE("gain scales and keeps the timestamp") {
  Core gain{"gain"};
  gain.send("in", 3.0, 1s);
  gain.set("gain", 2.5).send("in", 4.0, 2s);
  CHECK(gain.numbers() == Numbers{3, 10});
  CHECK(gain.timestamps() == Times{1s, 2s});
}

TEST_CASE("arithmetic has each operation") {
  CHECK(calculate("add", 6, 4) == 10);
  CHECK(calculate("subtract", 6, 4) == 2);
  CHECK(calculate("multiply", 6, 4) == 24);
  CHECK(calculate("divide", 6, 4) == 1.5);
  CHECK(calculate("divide", -6, 0) == -INFINITY);
  CHECK(calculate("min", 6, 4) == 4);
  CHECK(calculate("max", 6, 4) == 6);
  CHECK(calculate("power", 6, 4) == 1296);
  CHECK(calculate("modulo", 6, 4) == 2);
  CHECK(calculate("modulo", -90, 360) == 270);
  CHECK(calculate("modulo", -720, 360) == 0);
  CHECK(calculate("hypot", 3, 4) == 5);
  CHECK(calculate("atan2", 1, 0) == pi / 2);
}

TEST_CASE("arithmetic never turns an unknown into a number") {
  const char* operation = GENERATE("add", "min", "max", "power", "hypot", "modulo");
  CHECK(std::isnan(calculate(operation, 1, unknown)));
  CHECK(std::isnan(calculate(operation, unknown, 0)));
  CHECK(std::isnan(calculate(operation, INFINITY, unknown)));
}

TEST_CASE("arithmetic uses the constant until b has a sample and again after a reset") {
  Core sum{"arithmetic"};
  sum.set("trigger", "a").set("constant", 100).wire<double>("b");
  sum.send("a", 1.0);
  sum.put("b", 20.0);
  sum.send("a", 2.0);
  sum.send("a", 3.0);
  sum.reset();
  sum.send("a", 4.0);
  CHECK(sum.numbers() == Numbers{101, 22, 23, 104});
}

TEST_CASE("arithmetic on any sample waits for the first of a") {
  Core sum{"arithmetic"};
  sum.set("trigger", "any").send("b", 10.0, 1s);
  sum.send("a", 1.0, 2s);
  sum.send("b", 20.0, 3s);
  CHECK(sum.numbers() == Numbers{11, 21});
  CHECK(sum.timestamps() == Times{2s, 3s});
  CHECK(sum.count("without_a") == 1);
}

TEST_CASE("field picks a value of any kind at any depth") {
  Pose pose{.position = {1, 2, 3}};
  pose.covariance[35] = 9;
  CHECK(pick("position.y", pose) == 2);
  CHECK(pick("covariance.35", pose) == 9);
  CHECK(pick("valid", Lanes{.valid = true}) == 1);
  CHECK(pick("utc", GnssFix{.utc = 1500ms}) == 1.5);
  CHECK(std::isnan(pick("utc", GnssFix{})));
  CHECK(pick("", std::int16_t{-7}) == -7);
  CHECK(pick("range.max", Dotted{}) == 2);
  CHECK(pick("values.3", Vector{}, Numbers{0, 10, 20, 30}) == 30);
  CHECK(pick("points.1.z", PointCloud{}, std::vector<Point>{{1, 2, 3}, {4, 5, 6}}) == 6);
}

TEST_CASE("field gives NaN for an element that a sample lacks and counts it") {
  Core field{"field"};
  field.set("field", GENERATE("values.2", "values.18446744073709551615"));
  field.send("in", Vector{}, {1, 2});
  CHECK(std::isnan(field.numbers().at(0)));
  CHECK(field.count("missing") == 1);
}

TEST_CASE("field explains a path that names no single number") {
  const std::vector<Point> none;
  CHECK_THROWS_WITH(pick("acel.x", Imu{}),
                    "names 'acel.x', which imu does not have; did you mean 'accel.x'?");
  CHECK_THROWS_WITH(pick("point.12.x", PointCloud{}, none), has("did you mean 'points.12.x'?"));
  CHECK_THROWS_WITH(pick("covariance.36", Pose{}), has("did you mean 'covariance.35'?"));
  CHECK_THROWS_WITH(pick("banana", Speed{}), has("it has 'speed', 'yaw_rate', 'accel'"));
  CHECK_THROWS_WITH(pick("accel", Imu{}), has("several values; pick one, such as 'accel.x'"));
  CHECK_THROWS_WITH(pick("points", PointCloud{}, none), has("such as 'points.0.x'"));
  CHECK_THROWS_WITH(pick("", Pose{}), "must name a value of pose, such as 'position.x'");
  CHECK_THROWS_WITH(pick("text", Text{}), has("which is text"));
  for (const char* path : {"values.", "values.-1", "values.1x", "values.1.x", ".values",
                           "values..1", "values.99999999999999999999"}) {
    CHECK_THROWS_WITH(pick(path, Vector{}), has("vector does not have"));
  }
}

TEST_CASE("field can change while running and keeps its path if the new one is wrong") {
  Core field{"field"};
  field.set("field", "x").send("in", Vector3{1, 2, 3});
  field.set("field", "z").send("in", Vector3{1, 2, 3});
  CHECK_THROWS_WITH(field.set("field", "height"), has("does not have"));
  field.send("in", Vector3{4, 5, 6});
  CHECK(field.numbers() == Numbers{1, 3, 6});
}
