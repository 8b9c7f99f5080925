#include <algorithm>
#include <map>

#include "components.hpp"
#include "gnss/local_frame.hpp"
#include "sensors.hpp"

namespace tactus::sim {
namespace {

using namespace std::chrono_literals;

PropertyOptions rate_options() { return {.unit = "Hz", .min = 0.01, .max = 1e4, .fixed = true}; }
PropertyOptions noise_options(const char* unit) { return {.unit = unit, .min = 0, .max = 1e3}; }
PropertyOptions offset_options(const char* unit) { return {.unit = unit, .min = -1e3, .max = 1e3}; }
PropertyOptions latency_options() { return {.min = 0, .max = 60}; }

/// The instants of a steady rate, from 0.
struct Ticks {
  double rate;
  double done = 0;

  Duration next() const { return from_seconds(done / rate); }
  bool take(Duration time) {
    const bool due = next() == time;
    if (due) ++done;
    return due;
  }
};

class Vehicle : public Component {
public:
  Output<Pose> truth{this, "truth", "Where the vehicle really is, in the frame around 'origin'"};
  Output<GnssFix> gnss{this, "gnss", "Fixes with speed and bearing"};
  Output<Imu> imu{this, "imu", "With x forward, y left and z up"};
  Output<Speed> speed{this, "speed", "As the wheels measure it"};
  Output<double> heading{this, "heading",
                         "A magnetometer's, in radians counter-clockwise from east"};
  Output<GnssFix> gnss_on_arrival{
      this, "gnss_on_arrival",
      "The same fixes, stamped when they come and not when they were true"};

  Choice<Route> route{
      this,
      "route",
      {"town", "parking", "field", "highway"},
      "town: 129 s of turns and stops. parking: 57 s that end with a reverse into a parking place. "
      "field: 60 s at 2 m/s. highway: 120 s at 25 m/s",
      {.fixed = true}};
  Property<Duration> duration{this,
                              "duration",
                              0s,
                              "End after this long; 0 for the whole route",
                              {.min = 0, .fixed = true}};
  Property<std::vector<double>> origin{
      this,
      "origin",
      {48.85, 2.35},
      "Where the drive starts: [latitude, longitude] in degrees, with the altitude if you like. "
      "Give gnss.to_local the same, to compare with 'truth'",
      {.fixed = true}};
  Property<double> truth_rate{this, "truth_rate", 100, "True poses a second", rate_options()};

  Property<double> gnss_rate{this, "gnss_rate", 5, "Fixes a second", rate_options()};
  Property<double> gnss_noise{this, "gnss_noise", 1, "Standard deviation of a fix on each axis",
                              noise_options("m")};
  Property<double> gnss_velocity_noise{this, "gnss_velocity_noise", 0.1,
                                       "Standard deviation of a fix's velocity on each axis",
                                       noise_options("m/s")};
  Property<double> gnss_jump{this, "gnss_jump", 0,
                             "Move the fixes this far north, from 'gnss_jump_start' on",
                             offset_options("m")};
  Property<Duration> gnss_jump_start{
      this, "gnss_jump_start", 15s, "When the jump comes, from the start of the drive", {.min = 0}};
  Property<Duration> gnss_jump_duration{
      this, "gnss_jump_duration", 0s, "How long the jump lasts; 0 for good", {.min = 0}};
  Property<Duration> gnss_min_latency{this, "gnss_min_latency", 0s,
                                      "Each fix comes at least this late", latency_options()};
  Property<Duration> gnss_jitter{this, "gnss_jitter", 0s,
                                 "And later by up to this much, drawn evenly", latency_options()};

  Property<double> heading_rate{this, "heading_rate", 16, "Headings a second", rate_options()};
  Property<double> heading_noise{this, "heading_noise", 0.05, "Standard deviation of the heading",
                                 noise_options("rad")};

  Property<double> imu_rate{this, "imu_rate", 100, "IMU samples a second", rate_options()};
  Property<double> gyro_noise{this, "gyro_noise", 0.005, "Standard deviation of the gyro",
                              noise_options("rad/s")};
  Property<double> gyro_offset{this, "gyro_offset", 0.003, "Added to the yaw rate",
                               offset_options("rad/s")};
  Property<double> accel_noise{this, "accel_noise", 0.05, "Standard deviation of the accelerometer",
                               noise_options("m/s^2")};
  Property<double> accel_offset{this, "accel_offset", -0.015, "Added to the forward acceleration",
                                offset_options("m/s^2")};

  Property<double> speed_rate{this, "speed_rate", 10, "Speeds a second", rate_options()};
  Property<double> speed_noise{this, "speed_noise", 0.02, "Standard deviation of the speed",
                               noise_options("m/s")};
  Property<double> speed_scale{this,
                               "speed_scale",
                               0.99,
                               "The speed reads this many times the truth",
                               {.min = 0, .max = 10}};
  Property<bool> signed_speed{
      this, "signed_speed", true,
      "Turn it off for a speed that is positive in reverse too, as on OBD-II and J1939"};

  Trigger trigger() const override { return Trigger::any().as_source(); }

  void configure() override {
    try {
      frame_.emplace(gnss::origin_from(*origin));
    } catch (const Error& error) {
      origin.reject(error.what());
    }
    truth.options().rate = truth_rate;
    gnss.options().rate = gnss_rate;
    imu.options().rate = imu_rate;
    speed.options().rate = speed_rate;
    heading.options().rate = heading_rate;
    gnss_on_arrival.options().rate = gnss_rate;
  }

  void start() override { reset(); }

  /// The drive begins again.
  void reset() override {
    run_.emplace(now(), Drive{legs_of(route)}, Ticks{truth_rate}, Sensor{{gnss_rate}, {seed(), 0}},
                 Sensor{{imu_rate}, {seed(), 1}}, Sensor{{speed_rate}, {seed(), 2}},
                 Sensor{{heading_rate}, {seed(), 3}}, Noise{seed(), 4});
    wake_at(run_->start);
  }

  void process() override {
    write_samples(run_->next());
    const Duration end = *duration > 0s ? *duration : run_->drive.length();
    if (run_->next() > end) return finish();
    set_progress(to_seconds(run_->next()) / to_seconds(end));
    wake_at(run_->start + run_->next());
  }

private:
  struct Sensor {
    Ticks ticks;
    Noise noise;
  };

  struct Run {
    Time start;
    Drive drive;
    Ticks truth;
    Sensor gnss;
    Sensor imu;
    Sensor speed;
    Sensor heading;
    Noise latency;
    /// Fixes under way, with their timestamps, by when they arrive.
    std::multimap<Duration, std::pair<GnssFix, Time>> fixes{};

    Duration next() const {
      return std::min({truth.next(), gnss.ticks.next(), imu.ticks.next(), speed.ticks.next(),
                       heading.ticks.next(), fixes.empty() ? forever : fixes.begin()->first});
    }
  };

  void write_samples(Duration time) {
    Run& run = *run_;
    const Motion motion = run.drive.at(time);
    const Time stamp = run.start + time;
    if (run.truth.take(time)) truth.write(true_pose(motion), stamp);
    if (run.gnss.ticks.take(time)) {
      const Duration jitter = from_seconds(run.latency.between(0, to_seconds(gnss_jitter)));
      run.fixes.emplace(time + *gnss_min_latency + jitter, std::pair{fix_at(time, motion), stamp});
    }
    while (!run.fixes.empty() && run.fixes.begin()->first == time) {
      const auto [fix, measured] = run.fixes.extract(run.fixes.begin()).mapped();
      gnss.write(fix, measured);
      gnss_on_arrival.write(fix, stamp);
    }
    if (run.imu.ticks.take(time)) {
      const ImuErrors errors{gyro_noise, gyro_offset, accel_noise, accel_offset};
      imu.write(read_imu(motion, errors, run.imu.noise), stamp);
    }
    if (run.speed.ticks.take(time)) {
      const SpeedErrors errors{speed_noise, speed_scale, !signed_speed};
      speed.write(read_speed(motion, errors, run.speed.noise), stamp);
    }
    if (run.heading.ticks.take(time)) {
      heading.write(read_heading(motion, heading_noise, run.heading.noise), stamp);
    }
  }

  GnssFix fix_at(Duration time, const Motion& motion) {
    const Duration since = time - *gnss_jump_start;
    const bool jumped = since >= 0s && (*gnss_jump_duration == 0s || since < *gnss_jump_duration);
    const GnssErrors errors{gnss_noise, gnss_velocity_noise, jumped ? *gnss_jump : 0};
    GnssFix fix = frame_->to_geodetic(read_gnss(motion, errors, run_->gnss.noise));
    fix.heading = unknown;  // One antenna cannot tell.
    fix.quality = FixQuality::simulated;
    return fix;
  }

  std::optional<gnss::LocalFrame> frame_;
  std::optional<Run> run_;
};

}  // namespace

PackageEntry vehicle_component() {
  return component<Vehicle>("vehicle",
                            "Drives a simulated car along a route, with noisy GNSS, IMU and speed");
}

}  // namespace tactus::sim
