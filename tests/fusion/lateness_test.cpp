#include <algorithm>
#include <bit>
#include <random>

#include "scenario.hpp"
#include "support/catch.hpp"

using namespace tactus;
using namespace std::chrono_literals;
using test::Event;
using test::Fused;
using test::Scenario;

namespace {

auto bits_of(const Pose& pose) {
  return std::bit_cast<std::array<std::uint64_t, sizeof(Pose) / sizeof(double)>>(pose);
}

/// Holds each sample back by up to `most`, but for the last, which makes the final pose due.
void shuffle_arrivals(Scenario& scenario, Duration most, std::uint64_t seed) {
  std::mt19937_64 random{seed};
  const Time end = scenario.events.back().time;
  for (Event& event : scenario.events) {
    event.time = std::min(event.time + Duration{random() % most.count()}, end);
  }
  std::ranges::stable_sort(scenario.events, {}, &Event::time);
}

}  // namespace

TEST_CASE("any arrival order within the history gives the same final estimate bit for bit") {
  const test::Filter filter = GENERATE(test::Filter::ekf, test::Filter::particles);
  const std::uint64_t seed = GENERATE(range(1, 11));
  CAPTURE(filter, seed);
  Scenario drive{{{"duration", Duration{10s}}, {"signed_speed", false}}, seed, filter};
  if (filter == test::Filter::ekf) drive.insert({1s, 1.0});
  Fused in_order{drive};
  shuffle_arrivals(drive, 1900ms, seed);
  Fused shuffled{drive};

  CHECK(shuffled.ekf.count("mistimed_samples") == 0);
  CHECK(bits_of(shuffled.at(10s)) == bits_of(in_order.at(10s)));
  CHECK(bits_of(shuffled.at(5s)) != bits_of(in_order.at(5s)));
  if (filter == test::Filter::ekf) {
    CHECK(std::ranges::equal(shuffled.smooth().poses, in_order.smooth().poses,
                             [](auto& a, auto& b) { return bits_of(*a) == bits_of(*b); }));
  }
}

TEST_CASE("a sample that is later than the history is counted and has no effect") {
  Scenario drive{
      {{"duration", Duration{10s}}}, 1, GENERATE(test::Filter::ekf, test::Filter::particles)};
  const Fused clean{drive};
  drive.insert({8s, Speed{.speed = 30}, 5900ms});
  Fused fused{drive};
  CHECK(fused.ekf.count("mistimed_samples") == 1);
  CHECK(bits_of(fused.at(10s)) == bits_of(clean.at(10s)));
}

TEST_CASE("an uncertain timestamp makes a fix vague along the track and not across it") {
  const Scenario drive{{{"route", "highway"}, {"duration", Duration{60s}}, {"gyro_offset", 0.0}},
                       1,
                       GENERATE(test::Filter::ekf, test::Filter::particles)};
  test::Settings settings;
  if (drive.filter == test::Filter::ekf) settings.emplace_back("estimate_gnss_bias", false);
  const auto spread = [&](Duration deviation) {
    settings.emplace_back("gnss_time_deviation", deviation);
    // Summed over many poses, for that of the particles is noisy.
    const Fused fused{drive, settings};
    double along = 0;
    double both = 0;
    for (const auto& pose : std::span{fused.poses}.last(800)) {
      const double c = std::cos(pose->yaw);
      const double s = std::sin(pose->yaw);
      const auto& p = pose->covariance;
      along += c * c * p[0] + 2 * c * s * p[1] + s * s * p[7];
      both += p[0] + p[7];
    }
    return std::pair{along, both - along};
  };
  const auto [along, across] = spread(0s);
  const auto [vague_along, vague_across] = spread(300ms);
  CHECK(vague_along > 2 * along);
  CHECK(vague_across == Approx(across).epsilon(0.5));
}

TEST_CASE("the particle filter follows turns and bad samples and a lasting jump") {
  Scenario town{{{"gyro_offset", 0.0},
                 {"speed_scale", 1.0},
                 {"speed_rate", 50.0},
                 {"gnss_jump", 50.0},
                 {"gnss_jump_start", Duration{110s}}},
                1,
                test::Filter::particles};
  town.insert({20s, unknown});
  town.insert({21s, Speed{.speed = 1e9}});
  town.insert({22s, Pose{.position = {1e5, 0}}});

  Fused fused{town};
  CHECK(fused.poses.size() == 129 * 20 + 1);
  CHECK(fused.worst(5s, 110s) < 1);
  CHECK(fused.worst(115s, forever, 50) < 1);
  CHECK(fused.at(60s).yaw == Approx(town.truth_at(60s).yaw).margin(0.02));
  CHECK(fused.ekf.count("invalid_samples") == 2);
  CHECK(fused.ekf.count("outliers") == 10);
  CHECK(fused.ekf.count("recoveries") == 1);
}
