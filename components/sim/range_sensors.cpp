#include <cmath>
#include <numbers>

#include "components.hpp"
#include "observer.hpp"
#include "obstacles.hpp"

namespace tactus::sim {
namespace {

struct RangeDefaults {
  double rate;
  double range;
  double field_of_view;
  double noise;
};

template <class Report>
class RangeSensor : public Observer<Objects, Report> {
public:
  Property<double> range;
  Property<double> field_of_view;
  Property<double> noise;

  RangeSensor(const char* help, RangeDefaults defaults)
      : Observer<Objects, Report>("in", "The true obstacles, from sim.scene", help, defaults.rate),
        range{
            this, "range", defaults.range, "How far it sees", {.unit = "m", .min = 1, .max = 1e4}},
        field_of_view{this,
                      "field_of_view",
                      defaults.field_of_view,
                      "From its left edge to its right",
                      {.unit = "deg", .min = 1, .max = 360}},
        noise{this, "noise", defaults.noise, "Standard deviation of a range", size_options("m")} {}

protected:
  double half_view() const { return field_of_view * std::numbers::pi / 360; }
};

class Radar : public RangeSensor<Objects> {
public:
  Property<double> bearing_noise{this, "bearing_noise", 0.005, "Standard deviation of a bearing",
                                 size_options("rad")};
  Property<double> speed_noise{
      this, "speed_noise", 0.15,
      "Standard deviation of the speed along the line of sight. Across it, "
      "it is five times that",
      size_options("m/s")};
  Property<double> misses{this, "misses", 0.05, "The chance that a visible obstacle is not seen",
                          share_options()};
  Property<double> clutter{this, "clutter", 0.1, "The chance that a sample has a false echo",
                           share_options()};

  Radar()
      : RangeSensor("The nearest point of each obstacle that is not hidden", {20, 150, 90, 0.2}) {}

private:
  void observe(const Sample<Objects>& world, Noise& random) override {
    echoes_.clear();
    for (const Object& object : world.elements()) {
      const Vector3 point = nearest_point(object);
      const double distance = std::hypot(point.x, point.y);
      const double bearing = std::atan2(point.y, point.x);
      const bool in_view = distance <= range && std::abs(bearing) <= half_view();
      // A ray that grazes a corner may miss it, and then nothing is in front of it either.
      if (!in_view || cast_ray(world.elements(), bearing) < distance - 0.01) continue;
      if (!random.happens(misses)) add_echo(distance, bearing, object.velocity, random);
    }
    if (random.happens(clutter)) {
      const double distance = random.between(1, range);
      const double bearing = random.between(-half_view(), half_view());
      add_echo(distance, bearing, {random(5), random(5)}, random);
    }
    out.write({}, std::span{echoes_}, world.timestamp());
  }

  void add_echo(double distance, double bearing, const Vector3& velocity, Noise& random) {
    const double c = std::cos(bearing);
    const double s = std::sin(bearing);
    Object& echo = echoes_.emplace_back();
    echo.covariance = {};
    // Errors are independent along and across the line of sight.
    const auto spoil = [&](Vector3 value, int place, double along, double across) {
      const double outwards = random(along);
      const double sideways = random(across);
      double* covariance = &echo.covariance[5 * place];
      covariance[0] = std::pow(c * along, 2) + std::pow(s * across, 2);
      covariance[5] = std::pow(s * along, 2) + std::pow(c * across, 2);
      covariance[1] = covariance[4] = c * s * (along * along - across * across);
      return Vector3{value.x + c * outwards - s * sideways, value.y + s * outwards + c * sideways,
                     0};
    };
    echo.position = spoil({distance * c, distance * s}, 0, noise, distance * bearing_noise);
    echo.velocity = spoil(velocity, 2, speed_noise, 5 * speed_noise);
  }

  std::vector<Object> echoes_;
};

/// Its beams divide the field of view between them. Each gives the nearest hit of its rays.
class Scanner : public RangeSensor<LaserScan> {
public:
  Property<std::size_t> beams;

  Scanner(RangeDefaults defaults, std::size_t count, int rays)
      : RangeSensor("A beam that meets nothing has an infinite range", defaults),
        beams{this, "beams", count, "Side by side", {.min = 1, .max = 10000, .fixed = true}},
        rays_(rays) {}

  void configure() override {
    RangeSensor::configure();
    out.options().max_elements = beams;
  }

private:
  void observe(const Sample<Objects>& world, Noise& random) override {
    const double step = 2 * half_view() / static_cast<double>(*beams);
    auto scan = out.borrow(beams);
    *scan = {.angle_min = static_cast<float>(step / 2 - half_view()),
             .angle_step = static_cast<float>(step),
             .time_step = 0,
             .scan_time = static_cast<float>(1 / rate),
             .range_min = 0,
             .range_max = static_cast<float>(*range)};
    double edge = -half_view();
    for (Beam& beam : scan.elements()) {
      double distance = HUGE_VAL;
      for (int ray = 0; ray < rays_; ++ray) {
        distance =
            std::min(distance, cast_ray(world.elements(), edge + step * (ray + 0.5) / rays_));
      }
      distance = distance <= range ? std::max(distance + random(noise), 0.0) : HUGE_VAL;
      beam = {.range = static_cast<float>(distance)};
      edge += step;
    }
    scan.publish(world.timestamp());
  }

  int rays_;
};

struct Lidar : Scanner {
  Lidar() : Scanner({10, 80, 180, 0.03}, 720, 1) {}
};

struct Ultrasonic : Scanner {
  Ultrasonic() : Scanner({25, 5, 150, 0.02}, 5, 15) {}
};

}  // namespace

PackageEntry radar_component() {
  return component<Radar>("radar", "Detects a scene's obstacles, with noise, misses and clutter");
}

PackageEntry lidar_component() {
  return component<Lidar>("lidar", "Scans a scene's obstacles with many narrow beams");
}

PackageEntry ultrasonic_component() {
  return component<Ultrasonic>("ultrasonic",
                               "Ranges a scene's near obstacles with a few wide beams");
}

}  // namespace tactus::sim
