#pragma once

#include "instrument.hpp"

namespace tactus::sim {

/// What the brake controller sends on a J1939 bus.
class J1939Bus : public Instrument {
public:
  using Instrument::Instrument;

  void configure() override {}
  void begin(const Trip& trip) override;
  Duration next() const override;
  void write(const Trip& trip, Duration time, const Motion& motion) override;

private:
  CanFrame dynamics(const Body& body, const Motion& motion);
  CanFrame wheel_speeds(const Body& body, const Motion& motion);
  /// In km/h, with no sign.
  double read_speed(double speed);

  Output<CanFrame> out_{vehicle(), "j1939",
                        "For can.j1939: VDC2 at 100 Hz; wheel speeds (EBC2) and CCVS at 10 Hz"};
  Property<double> speed_noise_{vehicle(), "j1939_speed_noise", 0.01,
                                "Standard deviation of the vehicle's and each wheel's speed",
                                size_options("m/s")};
  Property<double> yaw_rate_noise_{vehicle(), "j1939_yaw_rate_noise", 0.01,
                                   "Standard deviation of VDC2's yaw rate", size_options("rad/s")};
  Property<double> yaw_rate_offset_{vehicle(), "j1939_yaw_rate_offset", -0.007,
                                    "Added to VDC2's yaw rate", offset_options("rad/s")};
  Property<double> accel_noise_{vehicle(), "j1939_accel_noise", 0.2,
                                "Standard deviation of VDC2's accelerations",
                                size_options("m/s^2")};

  Ticks fast_;
  Ticks slow_;
  Noise noise_;
};

}  // namespace tactus::sim
