#include <numbers>
#include <random>

#include "core/fixtures.hpp"

using namespace std::chrono_literals;
using namespace tactus;
using namespace test;
using std::numbers::pi;

namespace {

struct Resampler : Core {
  Resampler(const char* method, double rate) : Core("resampler") {
    set("method", method).set("rate", rate);
  }

  /// Each sample's value is its time in milliseconds.
  void send_at(const Times& times) {
    for (const Time time : times) send("in", static_cast<double>(time / 1ms), time);
  }
};

/// The sample three quarters of the way from one to the other.
template <class T>
T three_quarters(const T& from, const T& to) {
  Resampler resampler{"interpolate", 4};
  resampler.send("in", from, 0s);
  resampler.send("in", to, 1s);
  return resampler.values<T>("out").at(3);
}

double yaw_between(double from_degrees, double to_degrees) {
  const Pose from{.yaw = from_degrees * pi / 180};
  return three_quarters(from, Pose{.yaw = to_degrees * pi / 180}).yaw * 180 / pi;
}

}  // namespace

TEST_CASE("resampler interpolates onto multiples of its period") {
  Resampler resampler{"interpolate", 10};
  resampler.send("in", 0.0, 50ms);
  resampler.send("in", 8.0, 250ms);
  resampler.send("in", 2.0, 400ms);
  resampler.send("in", 5.0, 450ms);
  resampler.run_until(forever);
  resampler.stop();
  CHECK(resampler.timestamps() == Times{100ms, 200ms, 300ms, 400ms});
  CHECK(resampler.numbers() == Numbers{2, 6, 6, 2});
}

TEST_CASE("resampler thins a fast stream out with the latest sample at each point") {
  Resampler resampler{"hold", 10};
  resampler.send_at({-210ms, -150ms, -100ms, -40ms, -10ms, 20ms, 90ms, 110ms});
  CHECK(resampler.timestamps() == Times{-200ms, -100ms, 0ms, 100ms});
  CHECK(resampler.numbers() == Numbers{-210, -100, -10, 90});
}

TEST_CASE("resampler holds without waiting for the next sample and no longer than max_gap") {
  Resampler resampler{"hold", 10};
  resampler.set("max_gap", 300ms);
  resampler.send_at({0s});
  resampler.run_until(forever);
  resampler.send_at({1s});
  CHECK(resampler.timestamps() == Times{0ms, 100ms, 200ms, 300ms, 1s});
  CHECK(resampler.issue_times() == Times{0ms, 150ms, 250ms, 350ms, 1s});
  CHECK(resampler.numbers() == Numbers{0, 0, 0, 0, 1000});
  CHECK(resampler.count("gaps") == 1);
}

TEST_CASE("resampler holds late data in the data's own time") {
  Resampler resampler{"hold", 10};
  resampler.wire<double>("in");
  for (const Time time : {0ms, 200ms, 400ms}) {
    resampler.run_until(time + 5s);
    resampler.send_at({time});
  }
  CHECK(resampler.timestamps() == Times{0ms, 100ms, 200ms, 300ms, 400ms});
  CHECK(resampler.numbers() == Numbers{0, 0, 200, 200, 400});
}

TEST_CASE("resampler never writes a point again for a sample that was overdue") {
  Resampler resampler{"hold", 10};
  resampler.send_at({0s});
  resampler.run_until(260ms);
  resampler.send_at({100ms, 400ms});
  CHECK(resampler.timestamps() == Times{0ms, 100ms, 200ms, 300ms, 400ms});
  CHECK(resampler.numbers() == Numbers{0, 0, 0, 100, 400});
}

TEST_CASE("resampler interpolates nothing across a gap and warns once") {
  Resampler resampler{"interpolate", 10};
  resampler.set("max_gap", 200ms);
  resampler.send_at({0s, 200ms, 450ms, 550ms, 900ms});
  CHECK(resampler.numbers() == Numbers{0, 100, 200, 500, 900});
  CHECK(resampler.count("gaps") == 2);
  REQUIRE(resampler.warnings().size() == 1);
  CHECK_THAT(resampler.warnings()[0], has("paused for 250 ms"));
}

TEST_CASE("resampler does not drift at UTC times") {
  constexpr Time start = 1'700'000'100s;
  const auto [rate, span, count] = GENERATE(table<double, Duration, std::size_t>(
      {{3, 1000s, 3000}, {29.97, 100s, 2997}, {1.0 / 3, 3000s, 1000}, {1.0 / 60, 6000s, 100}}));
  Resampler resampler{"hold", rate};
  resampler.set("max_gap", span);
  resampler.send_at({start, start + span});
  const Times times = resampler.timestamps();
  REQUIRE(times.size() == count + 1);
  Times expected;
  for (std::size_t i = 0; i <= count; ++i) {
    expected.emplace_back(start + (2 * span * i / count + 1ns) / 2);  // Rounded.
  }
  CHECK(times == expected);
}

TEST_CASE("resampler drops older samples and takes the newer of two at one time") {
  Resampler resampler{"interpolate", 10};
  resampler.send_at({10s, 9900ms, 9950ms, 1s, 10'100ms, 2s});
  resampler.send("in", 0.0, 10'100ms);
  resampler.send("in", 8.0, 10'300ms);
  CHECK(resampler.timestamps() == Times{10s, 10'100ms, 10'200ms, 10'300ms});
  CHECK(resampler.numbers() == Numbers{10'000, 10'100, 4, 8});
  CHECK(resampler.count("out_of_order") == 4);
}

TEST_CASE("resampler recovers from a timestamp far ahead at the cost of one sample") {
  Resampler resampler{"interpolate", 10};
  resampler.send_at({0s, 100ms, forever - 1ns, 200ms, 300ms, 500ms});
  CHECK(resampler.numbers() == Numbers{0, 100, 300, 400, 500});
  CHECK(resampler.count("out_of_order") == 1);
}

TEST_CASE("resampler does bounded work at the ends of time") {
  Resampler resampler{GENERATE("hold", "interpolate"), 1000};
  resampler.set("max_gap", 10ms);
  resampler.send_at({no_time + 1ns});
  resampler.send_at({forever - 5ms});
  resampler.run_until(forever);
  resampler.send_at({forever - 1ns});
  resampler.run_until(forever);
  CHECK(resampler.timestamps().size() <= 15);
  CHECK(resampler.timestamps().back() == forever / 1ms * 1ms);
}

TEST_CASE("resampler refuses a max_gap that would allow a flood") {
  Resampler resampler{"hold", 1e6};
  CHECK_THROWS_WITH(resampler.wire<double>("in"), has("more than a million periods"));
}

TEST_CASE("resampler forgets the past on a reset") {
  Resampler resampler{"interpolate", 10};
  resampler.send_at({1s});
  resampler.reset();
  resampler.send_at({450ms, 550ms});
  CHECK(resampler.numbers() == Numbers{1000, 500});
  CHECK(resampler.count("out_of_order") == 0);
}

TEST_CASE("resampler reproduces a straight line from any spacing of samples") {
  std::mt19937 random{GENERATE(1U, 2U, 3U)};
  Resampler resampler{"interpolate", 50};
  Time time = 0s;
  for (int i = 0; i < 200; ++i, time += 1ms * (random() % 70)) resampler.send_at({time});
  resampler.send_at({time});
  const auto out = resampler.samples<double>("out");
  REQUIRE(std::ssize(out) == time / 20ms + 1);
  for (int i = 0; i < std::ssize(out); ++i) {
    CHECK(out[i].timestamp() == 20ms * i);
    CHECK(*out[i] == Approx(20 * i).epsilon(1e-12));
  }
}

TEST_CASE("resampler interpolates real fields and holds the others") {
  const GnssFix fix = three_quarters(GnssFix{.alt = 10, .utc = 1s, .satellites = 4},
                                     GnssFix{.alt = 14, .utc = 2s, .satellites = 12});
  CHECK(fix.alt == 13);
  CHECK(fix.utc == 1s);
  CHECK(fix.satellites == 4);
  CHECK(three_quarters(1.0F, 5.0F) == 4);
  CHECK(three_quarters(1, 5) == 1);
}

TEST_CASE("resampler keeps a NaN to the intervals beside it") {
  Resampler resampler{"interpolate", 2};
  Time time{};
  for (const double value : {1.0, unknown, 3.0, 5.0}) resampler.send("in", value, (time += 1s));
  Numbers out = resampler.numbers();
  std::ranges::replace_if(out, [](double value) { return std::isnan(value); }, -1);
  CHECK(out == Numbers{1, -1, -1, -1, 3, 4, 5});
  CHECK(three_quarters<double>(2, INFINITY) == 2);
}

TEST_CASE("resampler turns angles the short way round and keeps their range") {
  CHECK(yaw_between(170, -170) == Approx(-175));
  CHECK(yaw_between(-170, 170) == Approx(175));
  CHECK(yaw_between(350, 10) == Approx(5));
  CHECK(yaw_between(10, 350) == Approx(355));
  CHECK(yaw_between(720, 760) == Approx(750));
  CHECK(three_quarters(GnssFix{.lon = 179}, GnssFix{.lon = -179}).lon == -179.5);
  CHECK(three_quarters(Speed{.yaw_rate = 4}, Speed{.yaw_rate = -4}).yaw_rate == -2);
}

TEST_CASE("resampler turns quaternions steadily whatever their sign") {
  const double sign = GENERATE(1, -1);
  const Imu to{.orientation = {0, 0, sign * std::sin(0.8), sign * std::cos(0.8)}};
  const Quaternion q = three_quarters(Imu{.orientation = {0, 0, 0, 1}}, to).orientation;
  CHECK(q.z == Approx(std::sin(0.6)));
  CHECK(q.w == Approx(std::cos(0.6)));
  CHECK(three_quarters(Quaternion{0, 0, 0, 1}, Quaternion{0, 0, 0, sign}).w == 1);
  CHECK(std::isnan(three_quarters(Imu{}, to).orientation.w));
}

TEST_CASE("resampler interpolates elements only where their number is equal") {
  Resampler resampler{"interpolate", 2};
  resampler.send("in", Vector{}, {0, 10}, 0s);
  resampler.send("in", Vector{}, {2, 20}, 1s);
  resampler.send("in", Vector{}, {9}, 2s);
  std::vector<Numbers> out;
  for (const auto& sample : resampler.samples<Vector>("out")) {
    out.emplace_back(sample.elements().begin(), sample.elements().end());
  }
  CHECK(out == std::vector<Numbers>{{0, 10}, {1, 15}, {2, 20}, {2, 20}, {9}});
}

TEST_CASE("resampler does not blend one tracked object into another") {
  Resampler resampler{"interpolate", 2};
  resampler.send("in", Objects{}, {{.id = 1, .position = {10}}, {.id = 2, .position = {20}}}, 0s);
  resampler.send("in", Objects{}, {{.id = 1, .position = {12}}, {.id = 3, .position = {90}}}, 1s);
  const auto objects = resampler.samples<Objects>("out").at(1).elements();
  CHECK(objects[0].position.x == 11);
  CHECK(objects[1].position.x == 20);
}
