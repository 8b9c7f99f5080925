#pragma once

#include <variant>

#include <tactus/harness.hpp>
#include <tactus/types.hpp>

namespace test {

using Settings = std::vector<std::pair<std::string, tactus::Value>>;

enum class Filter { ekf, particles };

/// One sample for the filter. A double is a gear for the EKF, and a heading for the particles.
struct Event {
  tactus::Time time;
  std::variant<tactus::Pose, tactus::Imu, tactus::Speed, double> sample;
  tactus::Time stamp = time;
};

/// A drive of sim.vehicle, as the filter's inputs get it. Tests spoil it as they need.
struct Scenario {
  explicit Scenario(const Settings& car, std::uint64_t seed = 1, Filter target = Filter::ekf);

  template <class T, class Function>
  void change(Function function) {
    for (Event& event : events) {
      if (T* sample = std::get_if<T>(&event.sample)) function(*sample, event.time);
    }
  }

  template <class T>
  void remove(tactus::Time from = {}, tactus::Time to = tactus::forever) {
    std::erase_if(events, [&](const Event& event) {
      return std::holds_alternative<T>(event.sample) && event.time >= from && event.time < to;
    });
  }

  /// Leaves the fixes with no speed and bearing.
  void remove_gnss_velocity();
  /// Drops all before `time`.
  void start_at(tactus::Time time);
  void insert(const Event& event);
  const tactus::Pose& truth_at(tactus::Time time) const;

  Filter filter;
  std::vector<Event> events;
  std::vector<tactus::Pose> truth;
};

/// A scenario's filter after it has been given the scenario.
class Fused {
public:
  explicit Fused(const Scenario& scenario, const Settings& settings = {});

  /// From here on, `poses` are the smoothed ones.
  Fused& smooth();

  /// The largest distance from the truth, when that is moved `north`. NaN if any pose is.
  double worst(tactus::Time from = {}, tactus::Time to = tactus::forever, double north = 0) const;
  double rmse() const;
  const tactus::Pose& at(tactus::Time time) const;

  tactus::Harness ekf;
  std::vector<tactus::Written<tactus::Pose>> poses;

private:
  std::vector<double> errors(tactus::Time from, tactus::Time to, double north) const;

  const Scenario& scenario_;
};

}  // namespace test
