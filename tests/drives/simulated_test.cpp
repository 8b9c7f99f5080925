// The examples on the simulator, run by the real program.

#include <algorithm>

#include "examples.hpp"
#include "support/figures.hpp"
#include "support/program.hpp"

using test::Cells;
using test::diagram;
using test::last_printed;
using test::mean_printed;
using test::Recorded;
using test::seeds;

TEST_CASE("the demo prints each second and the filter halves the error") {
  const test::Scratch folder;
  const test::Outcome outcome =
      test::run_tactus({"run", diagram("demo.yaml"), "--offline"}, folder.path());
  REQUIRE(outcome.code == 0);

  std::vector<double> raw;
  std::vector<double> fused;
  for (const std::string& line : test::split(outcome.out)) {
    const std::size_t label = line.find("rmse");
    if (label == std::string::npos) continue;
    const double rmse = std::stod(line.substr(line.find_first_of("0123456789", label)));
    (line.find("fused") == std::string::npos ? raw : fused).push_back(rmse);
  }
  REQUIRE(raw.size() == 31);
  REQUIRE(fused.size() == 31);
  CHECK(fused.back() < raw.back() / 2);
}

TEST_CASE("in the example a longer lag gives a better track") {
  double filter = 0;
  std::map<std::string, double> smoother{{"5s", 0}, {"0s", 0}};
  for (int seed = 1; seed <= seeds; ++seed) {
    for (auto& [lag, mean] : smoother) {
      const auto rmse =
          last_printed("smoothing.yaml", {"--seed", std::to_string(seed), "--set", "lag=" + lag},
                       {"filter", "smoother"}, "rmse");
      mean += rmse.at("smoother") / seeds;
      if (lag == "0s") filter += rmse.at("filter") / seeds;
    }
  }
  CHECK(smoother["5s"] < filter);
  CHECK(smoother["0s"] < smoother["5s"]);
}

TEST_CASE("ignoring latency makes both filters lag by speed times latency and the list does not",
          "[accuracy]") {
  const auto [route, speed] = GENERATE(table<std::string, int>({{"field", 2}, {"highway", 25}}));
  const Cells labels{"naive particles", "naive ekf", "particles", "ekf"};
  auto along = mean_printed("late_fixes.yaml", {"--set", "route=" + route}, labels, "mean_along");
  const double expected = speed * 0.053;
  int row = speed == 2 ? 90 : 95;
  for (const auto& [label, name] : {std::pair{"particles", "particle filter"}, {"ekf", "EKF"}}) {
    const std::string what = "Lag at " + std::to_string(speed) + " m/s, " + name;
    test::report({row++,
                  what + ", latency ignored",
                  "m",
                  {0.75 * expected, 1.25 * expected},
                  speed == 2 ? "up to 0.2 m [T]" : ""},
                 -along[std::string{"naive "} + label]);
    test::report({row++, what + ", with the list", "m", test::at_most(expected / 4)},
                 std::abs(along[label]));
  }
}

TEST_CASE("the bus is as accurate as its tuning and its fixes allow", "[accuracy]") {
  const auto [row, what, setting, filter, smoother] =
      GENERATE(table<int, std::string, std::string, double, double>(
          {{10, "Bus, urban, printed tuning", "tuning=printed", 0.55, 0.42},
           {20, "Bus, urban, tight tuning", "tuning=tight", 0.20, 0.15},
           {22, "Bus, tight, 70 % of fixes missing", "missing=0.7", 0.30, 0.25}}));
  auto rmse = mean_printed("bus.yaml", {"--set", "lag=0s", "--set", setting},
                           {"filter", "smoother"}, "rmse");
  test::report({row, what + ": filter RMSE", "m", test::at_most(filter)}, rmse["filter"]);
  test::report({row + 1, what + ": smoother RMSE", "m", test::at_most(smoother)}, rmse["smoother"]);
}

TEST_CASE("the CAN data helps the bus however many fixes are missing", "[accuracy]") {
  const int percent = GENERATE(10, 30, 50, 70);
  const Cells options{"--set", "lag=0s", "--set", "missing=0." + std::to_string(percent)};
  auto rmse = mean_printed("bus.yaml", options, {"filter", "no CAN"}, "rmse");
  test::report(
      {30 + percent / 10, "RMSE saved by CAN, " + std::to_string(percent) + " % of fixes missing",
       "%", test::at_least(10), "about 10 % [G]"},
      100 * (1 - rmse["filter"] / rmse["no CAN"]));
}

TEST_CASE("the bus's filter finds the offsets, and sees it stand as soon as it does",
          "[accuracy]") {
  double miss = 0;
  double slowest = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Recorded run{"bus.yaml", seed};
    const std::vector<double> offsets = run.stream("/ekf/offsets").back();
    for (const auto& [column, truth] : {std::pair{1, 0.003}, {2, -0.015}, {3, -0.007}}) {
      miss = test::worse(miss, std::abs(offsets.at(column) - truth));
    }
    constexpr std::size_t speed = 7;
    const test::Table truth = run.stream("/bus/truth");
    const test::Table fused = run.stream("/ekf/out");
    int stops = 0;
    double stopped_at = NAN;
    for (std::size_t i = 1; i < truth.size(); ++i) {
      const double time = truth[i][0];
      if (truth[i][speed] > 1e-9) {
        stopped_at = NAN;
      } else if (truth[i - 1][speed] > 1e-9) {
        stopped_at = time;
        ++stops;
      }
      REQUIRE(fused.at(2 * i)[0] == time);
      // Standing is under 2 cm/s, which is twice the noise of the speed.
      if (!(std::abs(fused[2 * i][speed]) < 0.02))
        slowest = std::fmax(slowest, time + 0.1 - stopped_at);
    }
    CHECK(stops == 6);
  }
  test::report(
      {40, "Worst miss of the three sensor offsets, in their SI units", "", test::at_most(0.001)},
      miss);
  test::report({41, "Longest from a stop until the speed stays under 0.02 m/s, with CAN", "s",
                test::at_most(0.5), "27 s without CAN [G]"},
               slowest);
}

TEST_CASE("steered by its own estimate the bus keeps to the slalom", "[accuracy]") {
  double worst = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Recorded run{"closed_loop.yaml", seed};
    for (const auto& row : run.stream("/bus/lane_offset"))
      worst = test::worse(worst, std::abs(row[1]));
    const test::Table truth = run.stream("/bus/truth");
    CHECK(truth.back()[1] == Approx(730).margin(15));
    CHECK(std::ranges::max(truth, {}, [](const auto& row) { return row[2]; })[2] > 8);
  }
  test::report({140, "Closed loop, slalom: furthest from the path", "m", test::at_most(0.5)},
               worst);
}
