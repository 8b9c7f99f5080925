#include "receiver.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::sim {
namespace {

/// On each axis the error takes a normal step with each fix, and stays within a bound.
struct Wander {
  double step;
  double bound;
};

/// In the order of `Zone`.
constexpr std::array<Wander, 3> wander_in{{{0.02, 0.5}, {0.1, 2}, {0.3, 10}}};

}  // namespace

void Receiver::configure() {
  try {
    frame_.emplace(gnss::origin_from(*origin_));
  } catch (const Error& error) {
    origin_.reject(error.what());
  }
  if (outages_->size() % 2 != 0 || !std::ranges::is_sorted(*outages_)) {
    outages_.reject("must be pairs of times in rising order, such as [20, 30, 60, 90]");
  }
  out_.options().rate = on_arrival_.options().rate =
      missing_ > 0 || !outages_->empty() ? 0 : *rate_;
}

void Receiver::begin(const Trip& trip) {
  ticks_ = {rate_};
  error_ = Noise{trip.seed, 0};
  latency_ = Noise{trip.seed, 4};
  loss_ = Noise{trip.seed, 5};
  drift_.reset();
  fixes_.clear();
}

Duration Receiver::next() const {
  return std::min(ticks_.next(), fixes_.empty() ? forever : fixes_.begin()->first);
}

void Receiver::write(const Trip& trip, Duration time, const Motion& motion) {
  const Time stamp = trip.start + time;
  if (ticks_.take(time)) {
    // All is drawn for a missing fix too, so that the others stay as they were.
    const Duration jitter = from_seconds(latency_.between(0, to_seconds(jitter_)));
    const GnssFix fix = read(trip, time, motion);
    const bool missing = loss_.happens(missing_) && time > Duration{};
    if (!missing && !is_out(time))
      fixes_.emplace(time + *min_latency_ + jitter, std::pair{fix, stamp});
  }
  while (!fixes_.empty() && fixes_.begin()->first == time) {
    const auto [fix, measured] = fixes_.extract(fixes_.begin()).mapped();
    out_.write(fix, measured);
    on_arrival_.write(fix, stamp);
  }
}

bool Receiver::is_out(Duration time) const {
  return (std::ranges::upper_bound(*outages_, to_seconds(time)) - outages_->begin()) % 2 == 1;
}

GnssFix Receiver::read(const Trip& trip, Duration time, const Motion& motion) {
  const double east = motion.speed * std::cos(motion.yaw) + error_(velocity_noise_);
  const double north = motion.speed * std::sin(motion.yaw) + error_(velocity_noise_);
  Pose pose{.position = {motion.x, motion.y, 0},
            .yaw = std::atan2(north, east),
            .velocity = {.x = std::hypot(east, north)}};
  switch (*errors_) {
    case Errors::white:
      pose.position = {motion.x + error_(noise_), motion.y + error_(noise_), error_(noise_)};
      for (int axis = 0; axis < 3; ++axis) pose.covariance[7 * axis] = noise_ * noise_;
      break;
    case Errors::route: spoil(pose, trip.route.zone_at(time)); break;
    case Errors::open_sky: spoil(pose, Zone::open_sky); break;
    case Errors::urban: spoil(pose, Zone::urban); break;
    case Errors::tunnel: spoil(pose, Zone::tunnel); break;
  }
  const Duration since = time - *jump_start_;
  if (since >= Duration{} && (*jump_duration_ == Duration{} || since < *jump_duration_)) {
    pose.position.y += jump_;
  }
  GnssFix fix = frame_->to_geodetic(pose);
  fix.heading = unknown;  // One antenna cannot tell.
  fix.quality = FixQuality::simulated;
  return fix;
}

void Receiver::spoil(Pose& pose, Zone zone) {
  const auto [step, bound] = wander_in.at(static_cast<std::size_t>(zone));
  if (!drift_) drift_ = {error_.between(-bound, bound), error_.between(-bound, bound)};
  for (double& drift : *drift_) drift = std::clamp(drift + error_(step), -bound, bound);
  pose.position.x += (*drift_)[0];
  pose.position.y += (*drift_)[1];
  for (int axis = 0; axis < 3; ++axis) pose.covariance[7 * axis] = bound * bound / 3;
}

}  // namespace tactus::sim
