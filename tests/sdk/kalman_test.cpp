#include <map>
#include <numbers>

#include <tactus/kalman.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/scratch.hpp"

namespace {

namespace kalman = tactus::kalman;
using Nine = kalman::Vector<9>;

/// Without the header.
std::vector<std::vector<std::string>> vector_rows(const std::string& name) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string& line :
       test::split(test::read_file(test::data_dir() / "vectors" / name))) {
    if (!line.empty() && !line.starts_with("time")) rows.push_back(test::split(line, ','));
  }
  return rows;
}

/// The vehicle of the reference vectors, written as a user would write a model.
kalman::Linearisation<9> vehicle_at(const Nine& x) {
  const double c = std::cos(x[2]);
  const double s = std::sin(x[2]);
  kalman::Linearisation<9> model;
  model.slope << x[4] * c, x[4] * s, x[3], 0, x[5], 0, 0, 0, 0;
  model.jacobian(0, 2) = -x[4] * s;
  model.jacobian(1, 2) = x[4] * c;
  model.jacobian(0, 4) = c;
  model.jacobian(1, 4) = s;
  model.jacobian(2, 3) = model.jacobian(4, 5) = 1;
  model.noise.diagonal() << 0.25, 0.25, 0, 0.01, 0, 0.0025, 1e-10, 1e-10, 1e-10;
  return model;
}

void take_reading(kalman::Belief<9>& belief, const std::string& sensor, double value) {
  // Each sensor reads the sum of some states, with a variance.
  static const std::map<std::string, std::pair<std::vector<int>, double>> sensors{
      {"gps_x", {{0}, 0.25}},          {"gps_y", {{1}, 0.25}},
      {"imu_heading", {{2}, 0.01}},    {"imu_yaw_rate", {{3, 6}, 0.04}},
      {"imu_accel", {{5, 7}, 0.0025}}, {"can_yaw_rate", {{3, 8}, 0.25}},
      {"can_speed", {{4}, 1e-4}},      {"can_accel", {{5}, 1}}};
  const auto& [states, variance] = sensors.at(sensor);
  Nine gradient = Nine::Zero();
  for (const int i : states) gradient[i] = 1;
  double residual = value - gradient.dot(belief.mean);
  if (sensor == "imu_heading") residual = std::remainder(residual, 2 * std::numbers::pi);
  kalman::update(belief, residual, gradient, variance);
}

}  // namespace

TEST_CASE("the general filter and smoother match the reference vectors to 1e-6") {
  if (!test::have_data()) return;
  const auto input = vector_rows("aerts_input.csv");
  const auto expected = vector_rows("aerts_expected.csv");
  REQUIRE(expected.size() == 448);

  kalman::Belief<9> belief;
  belief.mean << 1, -1, 2.3, 0, 11, 0, 0, 0, 0;
  belief.covariance.diagonal() << 4, 4, 0.04, 0.01, 4, 1, 1e-4, 1e-2, 1e-4;
  std::vector<kalman::Instant<9>> run;
  double time = 0;
  for (const auto& row : input) {
    if (const double dt = std::stod(row[0]) - time; dt > 0) {
      time = std::stod(row[0]);
      run.push_back({kalman::discretise(vehicle_at(belief.mean), dt), {}});
      belief = kalman::predict(belief, run.back().arrival);
    }
    take_reading(belief, row[1], std::stod(row[2]));
    run.back().belief = belief;
  }

  const auto require_columns = [&](std::size_t first) {
    for (std::size_t k = 0; k < expected.size(); ++k) {
      for (int i = 0; i < 9; ++i) {
        CAPTURE(first, k, i);
        const auto& [mean, covariance] = run.at(k).belief;
        REQUIRE(std::abs(mean[i] - std::stod(expected[k][first + i])) < 1e-6);
        REQUIRE(std::abs(covariance(i, i) / std::stod(expected[k][first + 9 + i]) - 1) < 1e-6);
      }
    }
  };
  require_columns(1);
  kalman::smooth<9>(run);
  require_columns(19);
}

TEST_CASE("a step is exact for an oscillator and for a decay of any stiffness") {
  const double dt = GENERATE(0.0, 0.01, 7.0);
  const double decay = GENERATE(0.5, 1e4);
  kalman::Linearisation<9> model;
  model.jacobian(0, 1) = 3;
  model.jacobian(1, 0) = -3;
  model.jacobian(2, 2) = -decay;
  model.slope[2] = 5;
  model.noise.setIdentity();

  const kalman::Step<9> step = kalman::discretise(model, dt);
  const auto exactly = [](double value) { return Approx(value).epsilon(1e-9).margin(1e-12); };
  CHECK(step.transition(0, 0) == exactly(std::cos(3 * dt)));
  CHECK(step.transition(0, 1) == exactly(std::sin(3 * dt)));
  CHECK(step.noise(0, 0) == exactly(dt));
  CHECK(step.transition(2, 2) == exactly(std::exp(-decay * dt)));
  CHECK(step.change[2] == exactly(-5 * std::expm1(-decay * dt) / decay));
  CHECK(step.noise(2, 2) == exactly(-std::expm1(-2 * decay * dt) / (2 * decay)));
  CHECK_THROWS_WITH(kalman::discretise(model, -1), has("not negative"));
}
