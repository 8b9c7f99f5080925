#pragma once

#include <map>

#include "gnss/local_frame.hpp"
#include "instrument.hpp"

namespace tactus::sim {

/// The GNSS receiver.
class Receiver : public Instrument {
public:
  using Instrument::Instrument;

  void configure() override;
  void begin(const Trip& trip) override;
  Duration next() const override;
  void write(const Trip& trip, Duration time, const Motion& motion) override;

private:
  enum class Errors { white, route, open_sky, urban, tunnel };

  bool is_out(Duration time) const;
  GnssFix read(const Trip& trip, Duration time, const Motion& motion);
  /// Moves the position by its error, and states its deviation.
  void spoil(Pose& pose, Zone zone);

  Output<GnssFix> out_{vehicle(), "gnss", "Fixes with speed and bearing"};
  Output<GnssFix> on_arrival_{vehicle(), "gnss_on_arrival",
                              "The same fixes, stamped when they come and not when they were true"};

  Property<std::vector<double>> origin_{
      vehicle(),
      "origin",
      {48.85, 2.35},
      "Where the drive starts: [latitude, longitude] in degrees, with the altitude if you like. "
      "Give gnss.to_local the same, to compare with 'truth'",
      {.fixed = true}};
  Property<double> rate_{vehicle(), "gnss_rate", 5, "Fixes a second", rate_options()};
  Choice<Errors> errors_{
      vehicle(),
      "gnss_zone",
      {"white", "route", "open_sky", "urban", "tunnel"},
      "white: independent errors of 'gnss_noise'. Otherwise the error wanders from fix to fix, "
      "within 0.5 m under the open_sky, 2 m if urban and 10 m in a tunnel, or as the route has it"};
  Property<double> noise_{vehicle(), "gnss_noise", 1, "Standard deviation of a fix on each axis",
                          size_options("m")};
  Property<double> velocity_noise_{vehicle(), "gnss_velocity_noise", 0.1,
                                   "Standard deviation of a fix's velocity on each axis",
                                   size_options("m/s")};
  Property<double> missing_{vehicle(), "gnss_missing", 0,
                            "The share of the fixes that is left out at random; never the first",
                            share_options()};
  Property<std::vector<double>> outages_{
      vehicle(),
      "gnss_outages",
      {},
      "No fixes come between these times: [from, to, from, to, ...] in seconds of the drive",
      {.fixed = true}};
  Property<double> jump_{vehicle(), "gnss_jump", 0,
                         "Move the fixes this far north, from 'gnss_jump_start' on",
                         offset_options("m")};
  Property<Duration> jump_start_{vehicle(),
                                 "gnss_jump_start",
                                 std::chrono::seconds{15},
                                 "When the jump comes, from the start of the drive",
                                 {.min = 0}};
  Property<Duration> jump_duration_{
      vehicle(), "gnss_jump_duration", {}, "How long the jump lasts; 0 for good", {.min = 0}};
  Property<Duration> min_latency_{
      vehicle(), "gnss_min_latency", {}, "Each fix comes at least this late", latency_options()};
  Property<Duration> jitter_{vehicle(),
                             "gnss_jitter",
                             {},
                             "And later by up to this much, drawn evenly",
                             latency_options()};

  std::optional<gnss::LocalFrame> frame_;
  Ticks ticks_;
  Noise error_;
  Noise latency_;
  Noise loss_;
  std::optional<std::array<double, 2>> drift_;
  /// Fixes under way, with their timestamps, by when they arrive.
  std::multimap<Duration, std::pair<GnssFix, Time>> fixes_;
};

}  // namespace tactus::sim
