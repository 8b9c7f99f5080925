#pragma once

#include "instrument.hpp"

namespace tactus::sim {

/// An instrument with one output, which it writes at a steady rate.
template <class Reading>
class Gauge : public Instrument {
public:
  /// `stream` tells its noise from that of the others.
  Gauge(Component* vehicle, const std::string& name, const char* help, double rate,
        std::uint32_t stream)
      : Instrument(vehicle),
        out_{vehicle, name, help},
        rate_{vehicle, name + "_rate", rate, "Samples a second on '" + name + "'", rate_options()},
        stream_(stream) {}

  void configure() final { out_.options().rate = rate_; }
  void begin(const Trip& trip) final {
    ticks_ = {rate_};
    noise_ = Noise{trip.seed, stream_};
  }
  Duration next() const final { return ticks_.next(); }
  void write(const Trip& trip, Duration time, const Motion& motion) final {
    if (ticks_.take(time)) out_.write(read(motion, noise_), trip.start + time);
  }

private:
  virtual Reading read(const Motion& motion, Noise& noise) const = 0;

  Output<Reading> out_;
  Property<double> rate_;
  std::uint32_t stream_;
  Ticks ticks_;
  Noise noise_;
};

class Truth : public Gauge<Pose> {
public:
  explicit Truth(Component* vehicle)
      : Gauge(vehicle, "truth", "Where the vehicle really is, in the frame around 'origin'", 100,
              0) {}

private:
  Pose read(const Motion& motion, Noise& noise) const override;
};

class InertialUnit : public Gauge<Imu> {
public:
  explicit InertialUnit(Component* vehicle)
      : Gauge(vehicle, "imu", "With x forward, y left and z up", 100, 1) {}

private:
  Imu read(const Motion& motion, Noise& noise) const override;

  Property<double> gyro_noise_{vehicle(), "gyro_noise", 0.005, "Standard deviation of the gyro",
                               size_options("rad/s")};
  Property<double> gyro_offset_{vehicle(), "gyro_offset", 0.003, "Added to the yaw rate",
                                offset_options("rad/s")};
  Property<double> accel_noise_{vehicle(), "accel_noise", 0.05,
                                "Standard deviation of the accelerometer", size_options("m/s^2")};
  Property<double> accel_offset_{vehicle(), "accel_offset", -0.015,
                                 "Added to the forward acceleration", offset_options("m/s^2")};
  Property<bool> has_orientation_{vehicle(), "imu_orientation", false,
                                  "The IMU has a compass, and gives its orientation"};
  Property<double> yaw_noise_{vehicle(), "imu_yaw_noise", 0.014,
                              "Standard deviation of that orientation's yaw", size_options("rad")};
};

class Speedometer : public Gauge<Speed> {
public:
  explicit Speedometer(Component* vehicle)
      : Gauge(vehicle, "speed", "As the wheels measure it", 10, 2) {}

private:
  Speed read(const Motion& motion, Noise& noise) const override;

  Property<double> deviation_{vehicle(), "speed_noise", 0.02, "Standard deviation of the speed",
                              size_options("m/s")};
  Property<double> scale_{vehicle(),
                          "speed_scale",
                          0.99,
                          "The speed reads this many times the truth",
                          {.min = 0, .max = 10}};
  Property<bool> signed_{
      vehicle(), "signed_speed", true,
      "Turn it off for a speed that is positive in reverse too, as on OBD-II and J1939"};
};

class Magnetometer : public Gauge<double> {
public:
  explicit Magnetometer(Component* vehicle)
      : Gauge(vehicle, "heading", "A magnetometer's, in radians counter-clockwise from east", 16,
              3) {}

private:
  double read(const Motion& motion, Noise& noise) const override;

  Property<double> deviation_{vehicle(), "heading_noise", 0.05, "Standard deviation of the heading",
                              size_options("rad")};
};

class DopplerRadar : public Gauge<Speed> {
public:
  explicit DopplerRadar(Component* vehicle)
      : Gauge(vehicle, "doppler", "The speed over ground, from a radar; negative in reverse", 50,
              6) {}

private:
  Speed read(const Motion& motion, Noise& noise) const override;

  Property<double> deviation_{vehicle(), "doppler_noise", 0.05,
                              "Standard deviation of the radar's speed", size_options("m/s")};
};

}  // namespace tactus::sim
