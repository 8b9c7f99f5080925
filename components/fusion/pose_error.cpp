#include <algorithm>
#include <cmath>
#include <numbers>

#include <boost/circular_buffer.hpp>

#include "components.hpp"

namespace tactus::fusion {

/// How far an estimate is from the reference, on the ground.
struct PoseError {
  double distance = unknown;
  double along = unknown;   ///< Ahead of the reference, by the reference's yaw.
  double across = unknown;  ///< To its left.
  double rmse = unknown;    ///< Of all distances so far.

  static void describe(Fields<PoseError>& f) {
    f.name("pose_error").add("distance", &PoseError::distance, "m");
    f.add("along", &PoseError::along, "m").add("across", &PoseError::across, "m");
    f.add("rmse", &PoseError::rmse, "m");
  }
};

namespace {

using namespace std::chrono_literals;

class ComparePoses : public Component {
public:
  Input<Pose> estimate{this, "estimate", "The poses to judge"};
  Input<Pose> reference{this, "reference", "The truth, in the same frame and at any rate"};
  Output<PoseError> out{this, "out", "For each estimate, once the reference has reached its time"};
  Property<Duration> max_gap{this,
                             "max_gap",
                             2s,
                             "Do not interpolate between references that are further apart",
                             {.min = 0}};

  void process() override {
    if (reference.arrived()) take_reference();
    if (estimate.arrived()) take_estimate();
    if (references_.empty()) return;

    const auto settled = [this](const Place& place) {
      if (place.time > references_.back().time) return false;
      compare(place);
      return true;
    };
    waiting_.erase(std::remove_if(waiting_.begin(), waiting_.end(), settled), waiting_.end());
  }

  void drain() override {
    unmatched_ += waiting_.size();
    waiting_.clear();
  }

  void reset() override {
    drain();
    references_.clear();
    squares_ = compared_ = 0;
  }

private:
  struct Place {
    Time time;
    double x;
    double y;
    double yaw;
  };

  std::optional<Place> place_of(const Input<Pose>& in) {
    if (std::hypot(in->position.x, in->position.y) < 1e9) {
      return Place{in.timestamp(), in->position.x, in->position.y, in->yaw};
    }
    ++invalid_poses_;
    return std::nullopt;
  }

  void take_reference() {
    const std::optional<Place> place = place_of(reference);
    if (!place) return;
    // The latest word holds, so that one stamp from the future blocks nothing.
    while (!references_.empty() && references_.back().time >= place->time) references_.pop_back();
    references_.push_back(*place);
  }

  void take_estimate() {
    const std::optional<Place> place = place_of(estimate);
    if (!place) return;
    if (waiting_.full()) ++unmatched_;
    waiting_.push_back(*place);
  }

  std::optional<Place> reference_at(Time time) const {
    const auto after = std::ranges::lower_bound(references_, time, {}, &Place::time);
    if (after->time == time) return *after;
    if (after == references_.begin()) return std::nullopt;
    const Place& before = *std::prev(after);
    if (after->time > saturating_add(before.time, max_gap)) return std::nullopt;

    const double part = to_seconds(time - before.time) / to_seconds(after->time - before.time);
    const double turn = std::remainder(after->yaw - before.yaw, 2 * std::numbers::pi);
    return Place{time, std::lerp(before.x, after->x, part), std::lerp(before.y, after->y, part),
                 before.yaw + part * turn};
  }

  void compare(const Place& place) {
    const std::optional<Place> truth = reference_at(place.time);
    if (!truth) return ++unmatched_;
    const double x = place.x - truth->x;
    const double y = place.y - truth->y;
    squares_ += x * x + y * y;
    ++compared_;
    out.write({.distance = std::hypot(x, y),
               .along = x * std::cos(truth->yaw) + y * std::sin(truth->yaw),
               .across = y * std::cos(truth->yaw) - x * std::sin(truth->yaw),
               .rmse = std::sqrt(squares_ / compared_)},
              place.time);
  }

  Counter unmatched_{
      this, "unmatched", "Estimates with no reference around their time", {.loss = true}};
  Counter invalid_poses_{this, "invalid_poses", "Poses with no usable position", {.loss = true}};

  boost::circular_buffer<Place> references_{4096};
  boost::circular_buffer<Place> waiting_{1024};
  double squares_ = 0;
  double compared_ = 0;
};

}  // namespace

PackageEntry pose_error_component() {
  return component<ComparePoses>(
      "pose_error", "Compares poses with a reference: each one's error, and the RMSE so far");
}

}  // namespace tactus::fusion
