#include <tactus/reflect.hpp>
#include <tactus/text/error.hpp>

#include "components.hpp"
#include "timeline.hpp"
#include "vehicle_filter.hpp"

namespace tactus::fusion {
namespace {

using namespace std::chrono_literals;

class VehicleEkf : public Component {
public:
  Input<Pose> gnss{this, "gnss", "Fixes in a local frame, as from gnss.to_local"};
  Input<Imu> imu{
      this, "imu", "In the vehicle's axes: put fusion.imu_mounting before it", {.optional = true}};
  Input<Speed> speed{
      this, "speed", "The vehicle's own speed, with or without a sign", {.optional = true}};
  Input<Any> gear{this,
                  "gear",
                  "Negative in reverse, positive forwards, 0 if neither; holds until the next",
                  {.optional = true, .accepts = {"number"}}};
  Output<Pose> out{this, "out",
                   "The estimate, from the first fix on. Yaw is NaN until it is known"};

  Property<double> rate{this,
                        "rate",
                        20,
                        "Poses a second, whatever the sensors' rates",
                        {.unit = "Hz", .min = 0.01, .max = 1000}};
  Choice<Preset> tuning{this,
                        "tuning",
                        {"field", "printed", "tight", "robust"},
                        "Keep field for real data. printed is the paper's; tight suits white "
                        "sensor noise, and robust drifting errors",
                        {.fixed = true}};
  Property<Mapping> process_noise{
      this,
      "process_noise",
      {},
      "Noise densities that replace the tuning's, such as {accel: 1}. For position, yaw, yaw_rate, "
      "speed, accel, gyro_offset, accel_offset, can_yaw_rate_offset and speed_scale",
      {.fixed = true}};
  Property<Mapping> sensor_variance{
      this,
      "sensor_variance",
      {},
      "Variances that replace the tuning's, such as {can_speed: 0.04, imu_accel: unused}. For "
      "gnss_position, gnss_velocity, imu_yaw, imu_yaw_rate, imu_accel, can_yaw_rate, can_speed and "
      "can_accel",
      {.fixed = true}};
  Property<bool> estimate_speed_scale{this,
                                      "estimate_speed_scale",
                                      true,
                                      "Learn by how much the speed reads high or low",
                                      {.fixed = true}};
  Property<bool> estimate_gnss_bias{this,
                                    "estimate_gnss_bias",
                                    true,
                                    "Allow for a slowly drifting error of the fixes",
                                    {.fixed = true}};
  Property<bool> estimate_latency{
      this,
      "estimate_latency",
      false,
      "Learn how late the fixes are stamped. Needs an IMU or a speed that is stamped on time",
      {.fixed = true}};
  Property<bool> signed_speed{
      this,
      "signed_speed",
      false,
      "Set it if the speed is negative in reverse. Otherwise a positive speed may mean either way",
      {.fixed = true}};
  Property<double> gate{
      this,
      "gate",
      3,
      "A fix that misses by more standard deviations counts for less; 0 for no gate",
      {.min = 0, .fixed = true}};
  Property<Duration> max_lateness{this,
                                  "max_lateness",
                                  2s,
                                  "Ignore a sample that is this much older than the newest",
                                  {.min = 0, .max = 10, .fixed = true}};
  Property<Duration> max_silence{
      this,
      "max_silence",
      5min,
      "With no sample for this long, stop predicting and start afresh at the next fix",
      {.min = 1, .max = 3600, .fixed = true}};

  void configure() override {
    if (gate > 0 && gate < 1) gate.reject("must be 0 or at least 1");
    tuning_ = Tuning::of(tuning);
    override_with(process_noise, &Tuning::set_process_noise);
    override_with(sensor_variance, &Tuning::set_sensor_variance);
    if (!estimate_speed_scale) tuning_.leave_out(state::speed_scale);
    if (!estimate_gnss_bias) tuning_.leave_out(state::gnss_bias_x);
    if (!estimate_gnss_bias) tuning_.leave_out(state::gnss_bias_y);
    if (!estimate_latency) tuning_.leave_out(state::gnss_latency);
    tuning_.gate = gate > 0 ? *gate : no_gate;
    tuning_.signed_speed = signed_speed;
  }

  void resolve() override {
    if (gear.wired()) gear_leaf_ = leaves(*gear.type()).at(0);
  }

  void process() override {
    if (gear.arrived()) take_gear();
    if (gnss.arrived()) take_fix();
    if (imu.arrived()) take(imu);
    if (speed.arrived()) take(speed);
    if (!run_) return;
    if (!gear.arrived() && !gnss.arrived() && !imu.arrived() && !speed.arrived()) {
      if (has_ended(gnss) && has_ended(imu) && has_ended(speed)) return drain();
      if (run_->timeline.is_out_of_reach(run_->next_pose)) return run_.reset();
      write_poses_before(run_->next_pose + 1ns);
    }
    // A pose waits for the samples of its own instant, however long those are under way.
    wake_at(run_->timeline.arrival_of(run_->next_pose + 1ns));
  }

  void drain() override {
    if (run_) write_poses_before(run_->timeline.newest() + 1ns);
  }

  void reset() override {
    run_.reset();
    gear_sign_ = 0;
  }

private:
  /// All that is known since a first fix.
  struct Run {
    VehicleFilter filter;
    Timeline timeline;
    Time next_pose;
    /// Poses are predicted on a copy, so that their rate has no effect on the estimate.
    std::optional<VehicleFilter> ahead{};
    double height = unknown;
    double height_variance = unknown;
  };

  static bool has_ended(const InputPort& input) { return !input.wired() || input.ended(); }
  /// Leaves room for the sums of times.
  static bool is_usable(Time stamp) { return stamp > no_time + 24h && stamp < forever - 24h; }

  void override_with(const Property<Mapping>& entries,
                     void (Tuning::*set)(const std::string&, const std::string&)) {
    try {
      for (const auto& [name, value] : *entries) (tuning_.*set)(name, value);
    } catch (const text::Error& error) {
      entries.reject(error.what());
    }
  }

  void take_gear() {
    const double value = to_number(gear_leaf_, gear.data());
    gear_sign_ = (value > 0 ? 1 : 0) - (value < 0 ? 1 : 0);
    if (run_) run_->filter.set_gear(gear_sign_);
  }

  void take_fix() {
    const Time stamp = gnss.timestamp();
    const std::optional<Fix> fix = fix_of(*gnss, tuning_);
    if (!fix) return ++invalid_samples_;
    if (!is_usable(stamp)) return ignore_mistimed(gnss);

    if (run_ && run_->timeline.accept(stamp, now())) {
      fuse(stamp, *fix);
    } else if (!run_ || run_->timeline.has_moved(stamp)) {
      if (run_) warn("the fixes' time has jumped; the filter starts afresh");
      run_.emplace(VehicleFilter{tuning_, stamp, *fix},
                   Timeline{{max_lateness, max_silence}, stamp, now()}, stamp);
      run_->filter.set_gear(gear_sign_);
    } else {
      return ignore_mistimed(gnss);
    }
    if (within(gnss->position.z, limit::position)) {
      run_->height = gnss->position.z;
      run_->height_variance = gnss->covariance[14];
    }
  }

  template <class T>
  void take(const Input<T>& input) {
    const Time stamp = input.timestamp();
    if (!run_) return ++before_first_fix_;
    if (!is_usable(stamp) || !run_->timeline.accept(stamp, now())) return ignore_mistimed(input);
    fuse(stamp, *input);
  }

  template <class T>
  void fuse(Time stamp, const T& sample) {
    write_poses_before(stamp);
    run_->ahead.reset();
    const Trust before = run_->filter.trust();
    const Outcome outcome = run_->filter.add(stamp, sample);
    if (outcome.invalid) ++invalid_samples_;
    if (outcome.distrusted) ++distrusted_samples_;
    if (outcome.gated) ++gated_fixes_;
    if (outcome.recovered) ++recoveries_;
    report(before, run_->filter.trust());
  }

  void write_poses_before(Time end) {
    for (Run& run = *run_; run.next_pose < end; run.next_pose += from_seconds(1 / rate)) {
      if (!run.ahead) run.ahead = run.filter;
      run.ahead->advance_to(run.next_pose);
      Pose pose = run.ahead->pose();
      pose.position.z = run.height;
      pose.covariance[14] = run.height_variance;
      out.write(pose, run.next_pose);
    }
  }

  void ignore_mistimed(const InputPort& input) {
    ++mistimed_samples_;
    if (*mistimed_samples_ > 1) return;
    warn("a timestamp on '" + input.name() +
         "' is far from the others; such samples are ignored and counted (see 'max_lateness')");
  }

  void report(const Trust& before, const Trust& after) {
    if (after.upside_down && !before.upside_down) {
      return warn(
          "the IMU feels gravity the wrong way up, so it is left out until the drive shows "
          "which way it reads; check its axes");
    }
    if (after.gyro != before.gyro) report("the gyro", after.gyro);
    if (after.accel != before.accel) report("the accelerometer", after.accel);
    if (after.speed != before.speed) report("the speed", after.speed ? 1 : 0);
  }

  void report(const std::string& sensor, int sign) {
    if (sign > 0) inform(sensor + " agrees with the fixes, and is used");
    if (sign < 0) warn(sensor + " reads backwards, and is used with its sign turned");
    if (sign == 0)
      warn(sensor + " contradicts the fixes, and is left out; check its axes and unit");
  }

  Counter invalid_samples_{this,
                           "invalid_samples",
                           "Samples with an absurd value, or with no value that the filter uses",
                           {.loss = true}};
  Counter mistimed_samples_{this,
                            "mistimed_samples",
                            "Samples ignored for a timestamp too old or too far ahead",
                            {.loss = true}};
  Counter distrusted_samples_{this,
                              "distrusted_samples",
                              "Samples with a value left out because its sensor is in doubt",
                              {.loss = true}};
  Counter before_first_fix_{this, "before_first_fix",
                            "Samples that came while there was no estimate to add them to"};
  Counter gated_fixes_{this, "gated_fixes", "Fixes beyond the gate, which counted for less"};
  Counter recoveries_{this, "recoveries",
                      "Times that the filter gave up its position for that of the fixes"};

  Tuning tuning_;
  Leaf gear_leaf_;
  int gear_sign_ = 0;
  std::optional<Run> run_;
};

}  // namespace

PackageEntry vehicle_ekf_component() {
  return component<VehicleEkf>("vehicle_ekf",
                               "Fuses GNSS with an IMU and the vehicle's speed, if it has them, "
                               "into a steady stream of poses");
}

}  // namespace tactus::fusion
