// The nine-state filter and smoother against known answers, run by the real program.

#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <random>
#include <sstream>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/figures.hpp"
#include "support/program.hpp"
#include "track.hpp"

namespace {

constexpr std::size_t states = 9;
using State = std::array<double, states>;

/// A diagram that feeds fusion.plain_kalman from a file for each sensor.
class Study {
public:
  void add(const std::string& sensor, double time, double value) {
    readings_[sensor].precision(15);
    readings_[sensor] << time << ',' << value << '\n';
  }

  void run(const std::string& properties) const {
    std::ostringstream components;
    std::ostringstream wires;
    for (const auto& [sensor, rows] : readings_) {
      folder_.write(sensor + ".csv", "time_s,value\n" + rows.str());
      components << "  " << sensor << ": {type: io.csv_reader, properties: {file: " << sensor
                 << ".csv, type: float64}}\n";
      wires << "  - " << sensor << ".out -> ekf." << sensor << '\n';
    }
    folder_.write("study.yaml", R"(tactus: 1
components:
  out: {type: io.csv_writer, properties: {file: out.csv}}
  smoothed: {type: io.csv_writer, properties: {file: smoothed.csv}}
  ekf: {type: fusion.plain_kalman, properties: {)" +
                                    properties + "}}\n" + components.str() + R"(wires:
  - ekf.out -> out.in
  - ekf.smoothed -> smoothed.in
)" + wires.str());
    const test::Outcome outcome =
        test::run_tactus({"run", "study.yaml", "--offline"}, folder_.path());
    INFO(outcome.err);
    REQUIRE(outcome.code == 0);
  }

  /// Rows of the time, the mean and the covariance.
  test::Table result(const std::string& output) const {
    return test::read_table(folder_ / (output + ".csv"));
  }

private:
  std::map<std::string, std::ostringstream> readings_;
  test::Scratch folder_;
};

double covariance_in(const std::vector<double>& row, std::size_t i, std::size_t j) {
  return row.at(1 + states + i * states + j);
}

/// By elimination, which leaves the errors independent, each with its pivot as its variance.
double nees_of(const std::vector<double>& row, const State& truth) {
  State error{};
  std::array<State, states> p{};
  for (std::size_t i = 0; i < states; ++i) {
    error[i] = row[1 + i] - truth[i];
    for (std::size_t j = 0; j < states; ++j) p[i][j] = covariance_in(row, i, j);
  }
  double sum = 0;
  for (std::size_t k = 0; k < states; ++k) {
    sum += error[k] * error[k] / p[k][k];
    for (std::size_t i = k + 1; i < states; ++i) {
      const double factor = p[i][k] / p[k][k];
      error[i] -= factor * error[k];
      for (std::size_t j = k; j < states; ++j) p[i][j] -= factor * p[k][j];
    }
  }
  return sum;
}

/// Draws 20 s from the model of the tight tuning, and its sensors at 10 Hz, with fixes at 1 Hz.
/// Returns the truth at the readings' times.
std::vector<State> draw_drive(Study& study, std::uint64_t seed) {
  constexpr State initial_variance{25, 25, 0.1, 0.01, 1, 1, 1e-4, 1e-2, 1e-4};
  constexpr State density{1e-3, 1e-3, 0, 0.01, 0, 0.1, 1e-10, 1e-10, 1e-10};
  constexpr double dt = 0.002;
  std::mt19937_64 random{seed};
  std::normal_distribution<double> normal;
  const auto noise = [&](double variance) { return std::sqrt(variance) * normal(random); };

  State now{0, 0, 0, 0, 10};
  for (std::size_t i = 0; i < states; ++i) now[i] += noise(initial_variance[i]);
  auto& [x, y, yaw, yaw_rate, speed, accel, gyro_offset, accel_offset, can_offset] = now;
  std::vector<State> truth;
  for (int tick = 0; tick <= 200; ++tick) {
    const double time = tick / 10.0;
    truth.push_back(now);
    if (tick % 10 == 0) {
      study.add("gps_x", time, x + noise(0.25));
      study.add("gps_y", time, y + noise(0.25));
    }
    study.add("imu_heading", time, std::remainder(yaw + noise(2e-4), 2 * std::numbers::pi));
    study.add("imu_yaw_rate", time, yaw_rate + gyro_offset + noise(2.5e-5));
    study.add("imu_accel", time, accel + accel_offset + noise(0.0025));
    study.add("can_yaw_rate", time, yaw_rate + can_offset + noise(1e-4));
    study.add("can_speed", time, speed + noise(1e-4));
    study.add("can_accel", time, accel + noise(0.04));
    for (int step = 0; step < 50; ++step) {
      x += dt * speed * std::cos(yaw);
      y += dt * speed * std::sin(yaw);
      yaw += dt * yaw_rate;
      speed += dt * accel;
      for (std::size_t i = 0; i < states; ++i) now[i] += noise(density[i] * dt);
    }
  }
  return truth;
}

}  // namespace

TEST_CASE("in a diagram the filter and the smoother match the reference vectors to 1e-6",
          "[accuracy]") {
  if (!test::have_data()) return;
  const std::filesystem::path vectors = test::data_dir() / "vectors";
  Study study;
  for (const std::string& line : test::split(test::read_file(vectors / "aerts_input.csv"))) {
    if (line.empty() || line.starts_with("time")) continue;
    const std::vector<std::string> cells = test::split(line, ',');
    study.add(cells[1], std::stod(cells[0]), std::stod(cells[2]));
  }
  study.run(
      "tuning: printed, lead: 33 ms, initial_state: [1, -1, 2.3, 0, 11, 0, 0, 0, 0], "
      "initial_variance: [4, 4, 0.04, 0.01, 4, 1, 1e-4, 1e-2, 1e-4]");

  const test::Table expected = test::read_table(vectors / "aerts_expected.csv");
  for (const auto& [output, first] : {std::pair{"out", 1}, std::pair{"smoothed", 19}}) {
    const test::Table rows = study.result(output);
    REQUIRE(rows.size() == expected.size());
    double worst = 0;
    const auto note = [&](double miss) { worst = test::worse(worst, std::abs(miss)); };
    for (std::size_t k = 0; k < rows.size(); ++k) {
      note(rows[k][0] - expected[k][0]);
      for (std::size_t i = 0; i < states; ++i) {
        note(rows[k][1 + i] - expected[k][first + i]);
        note(covariance_in(rows[k], i, i) / expected[k][first + states + i] - 1);
      }
    }
    const std::string what = first == 1 ? "Filter" : "Smoother";
    test::report({first == 1 ? 1 : 2, what + " against a NumPy reference: largest difference", "",
                  test::at_most(1e-6)},
                 worst);
  }
}

TEST_CASE("with the truth drawn from the model the mean NEES of nine states is 8 to 10",
          "[accuracy]") {
  constexpr int seeds = 100;
  std::map<std::string, double> means{{"out", 0}, {"smoothed", 0}};
  for (int seed = 1; seed <= seeds; ++seed) {
    Study study;
    const std::vector<State> truth = draw_drive(study, seed);
    study.run("tuning: tight, initial_state: [0, 0, 0, 0, 10, 0, 0, 0, 0]");
    for (auto& [output, mean] : means) {
      const test::Table rows = study.result(output);
      for (std::size_t k = 0; k < truth.size(); ++k) {
        mean += nees_of(rows.at(k), truth[k]) / static_cast<double>(seeds * truth.size());
      }
    }
  }
  test::report({50, "Mean NEES of nine states, truth drawn from the model: filter", "", {8, 10}},
               means["out"]);
  test::report({51, "The same, smoother", "", {8, 10}}, means["smoothed"]);
}
