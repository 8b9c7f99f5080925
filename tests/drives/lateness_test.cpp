// The order of arrival, changed by delays in a diagram.

#include <random>

#include "examples.hpp"
#include "support/figures.hpp"
#include "support/program.hpp"

namespace {

constexpr const char* delayed_sensors = R"(tactus: 1
parameters: {jitter: 0 s, heading: 0 s, speed: 0 s}
components:
  car:
    type: sim.vehicle
    properties:
      {duration: 12 s, imu_rate: 20 Hz, gnss_jitter: "${jitter}", gnss_outages: [10, 20]}
  local: {type: gnss.to_local, properties: {origin: [48.85, 2.35]}}
  late_heading: {type: core.delay, properties: {delay: "${heading}"}}
  late_speed: {type: core.delay, properties: {delay: "${speed}"}}
  ekf: {type: fusion.vehicle_ekf}
  particles: {type: fusion.particle_filter}
  ekf_log: {type: io.csv_writer, properties: {file: ekf.csv}}
  particles_log: {type: io.csv_writer, properties: {file: particles.csv}}
wires:
  - car.gnss -> local.in
  - car.heading -> late_heading.in
  - car.doppler -> late_speed.in
  - local.out -> ekf.gnss
  - car.imu -> ekf.imu
  - late_speed.out -> ekf.speed
  - local.out -> particles.gnss
  - car.imu -> particles.imu
  - late_speed.out -> particles.speed
  - late_heading.out -> particles.heading
  - ekf.out -> ekf_log.in
  - particles.out -> particles_log.in
)";

std::string pose_at(const test::Scratch& folder, const std::string& filter, const char* time) {
  for (const std::string& line : test::split(folder.read(filter + ".csv"))) {
    if (std::atof(line.c_str()) == std::atof(time)) return line;
  }
  FAIL("there is no pose at " << time);
  return {};
}

}  // namespace

TEST_CASE("in a diagram any order of arrival ends in the same estimate", "[accuracy]") {
  int different = 0;
  for (int seed = 1; seed <= test::seeds; ++seed) {
    std::mt19937 random(seed);
    const auto delay = [&] { return std::to_string(200 + random() % 600) + "ms"; };
    const auto run = [&](const test::Scratch& folder, test::Cells settings) {
      folder.write("late.yaml", delayed_sensors);
      settings.insert(settings.begin(),
                      {"run", "late.yaml", "--offline", "--seed", std::to_string(seed)});
      // The delayed sensors fall silent a second before the end, so that the last pose has them
      // all.
      for (const char* port : {"car.heading", "car.doppler"}) {
        settings.insert(settings.end(), {"--at", std::string{"11s: halt "} + port});
      }
      REQUIRE(test::run_tactus(settings, folder.path()).code == 0);
    };
    const test::Scratch in_order;
    const test::Scratch late;
    run(in_order, {});
    run(late,
        {"--set", "jitter=" + delay(), "--set", "heading=" + delay(), "--set", "speed=" + delay()});
    for (const char* filter : {"ekf", "particles"}) {
      CHECK(pose_at(late, filter, "8") != pose_at(in_order, filter, "8"));
      if (pose_at(late, filter, "12") != pose_at(in_order, filter, "12")) ++different;
    }
  }
  test::report({80,
                "Of 20 runs with shuffled arrivals, EKF and particle filter: final estimates that "
                "differ in any bit",
                "", test::at_most(0)},
               different);
}
