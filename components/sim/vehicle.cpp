#include <algorithm>

#include "components.hpp"
#include "j1939_bus.hpp"
#include "motion_sensors.hpp"
#include "path_tracker.hpp"
#include "receiver.hpp"

namespace tactus::sim {
namespace {

class Vehicle : public Component {
public:
  Input<double> steering{this,
                         "steering",
                         "The road wheels' angle in rad, to the left. Unwired, the route steers",
                         {.optional = true}};
  Input<double> target_speed{this,
                             "target_speed",
                             "In m/s, negative in reverse. Unwired, it is the route's",
                             {.optional = true}};

  Choice<RouteName> route{
      this,
      "route",
      {"town", "parking", "field", "highway", "slalom", "urban", "tunnel"},
      "town: 129 s of turns and stops. parking: 57 s that end with a reverse into a parking place. "
      "field: 60 s at 2 m/s. highway: 120 s at 25 m/s. slalom: 84 s at 40 km/h. urban: a bus line "
      "of 400 s. tunnel: 90 s, of which 30 to 70 are underground",
      {.fixed = true}};
  Choice<BodyName> body{
      this,
      "body",
      {"car", "bus"},
      "Wheelbase and track: 2.7 and 1.6 m for the car, 5.875 and 2.55 m for the bus",
      {.fixed = true}};
  Property<Duration> duration{this,
                              "duration",
                              {},
                              "End after this long; 0 for the whole route",
                              {.min = 0, .fixed = true}};

  Trigger trigger() const override { return Trigger::any().as_source(); }

  void configure() override {
    for (Instrument* instrument : instruments_) instrument->configure();
  }

  void start() override { reset(); }

  /// The drive begins again.
  void reset() override {
    const Trip trip{now(), seed(), Route::named(route), Body::named(body)};
    run_.emplace(trip, Drive{trip.route}, CommandedDrive{trip.body});
    for (Instrument* instrument : instruments_) instrument->begin(trip);
    if (lane_.wired() || lane_offset_.wired()) {
      run_->lane = lane_of(trip.route, trip.start);
      lane_.write({}, std::span{run_->lane}, trip.start);
    }
    wake_at(trip.start);
  }

  void process() override {
    Run& run = *run_;
    if (steering.arrived() && std::isfinite(*steering)) run.command.steering = *steering;
    if (target_speed.arrived() && std::isfinite(*target_speed)) run.command.speed = *target_speed;
    if (now() >= run.trip.start + next()) write_samples(next());

    const Duration end = *duration > Duration{} ? *duration : run.trip.route.length();
    if (next() > end) return finish();
    set_progress(to_seconds(next()) / to_seconds(end));
    wake_at(run.trip.start + next());
  }

private:
  struct Run {
    Trip trip;
    Drive planned;
    CommandedDrive commanded;
    Command command{};
    Ticks control{50};
    std::vector<PathPoint> lane{};
    PathTracker place{};
  };

  bool is_commanded() const { return steering.wired() || target_speed.wired(); }

  Duration next() const {
    Duration next = is_commanded() || lane_offset_.wired() ? run_->control.next() : forever;
    for (const Instrument* instrument : instruments_) next = std::min(next, instrument->next());
    return next;
  }

  void write_samples(Duration time) {
    Run& run = *run_;
    const Motion planned = run.planned.at(time);
    const Motion motion = is_commanded() ? run.commanded.at(time) : planned;
    for (Instrument* instrument : instruments_) instrument->write(run.trip, time, motion);
    if (!run.control.take(time)) return;

    if (!target_speed.wired()) run.command.speed = planned.speed;
    if (!steering.wired() && planned.speed != 0) {
      run.command.steering = std::atan(run.trip.body.wheelbase * planned.yaw_rate / planned.speed);
    }
    run.commanded.command(run.command);
    if (lane_offset_.wired()) {
      lane_offset_.write(run.place.offset(run.lane, {motion.x, motion.y}), run.trip.start + time);
    }
  }

  Truth truth_{this};
  Receiver receiver_{this};
  InertialUnit imu_{this};
  Speedometer speedometer_{this};
  Magnetometer magnetometer_{this};
  DopplerRadar doppler_{this};
  J1939Bus bus_{this};
  std::array<Instrument*, 7> instruments_{&truth_,        &receiver_, &imu_, &speedometer_,
                                          &magnetometer_, &doppler_,  &bus_};
  Output<Path> lane_{this,
                     "lane",
                     "The centre of the route's lane, once, with a point about every metre",
                     {.cached = true}};
  Output<double> lane_offset_{this, "lane_offset",
                              "How many metres the vehicle really is to its left"};
  std::optional<Run> run_;
};

}  // namespace

PackageEntry vehicle_component() {
  return component<Vehicle>(
      "vehicle", "Drives a simulated car or bus along a route or by commands, with noisy sensors");
}

}  // namespace tactus::sim
