#include "engine/hosts/clock_filter.hpp"

#include <algorithm>

namespace tactus::engine {

void ClockFilter::add(const Exchange& exchange) {
  constexpr std::size_t most_exchanges = 64;
  const auto [asked, received, answered, heard] = exchange;
  if (answered < received || heard - asked < answered - received) return;
  if (empty()) {
    zero_ = asked;
    zero_offset_ = received - asked;
  }
  const Limits fresh{to_seconds(asked - zero_), to_seconds(received - asked - zero_offset_),
                     to_seconds(heard - zero_), to_seconds(answered - heard - zero_offset_)};
  // Of a burst only the quickest counts, so that the history reaches further back.
  const bool in_burst = !empty() && fresh.asked - limits_.back().heard < 2e-3;
  if (!in_burst) {
    limits_.push_back(fresh);
  } else if (fresh.upper - fresh.lower < limits_.back().upper - limits_.back().lower) {
    limits_.back() = fresh;
  }
  if (limits_.size() > most_exchanges) limits_.pop_front();
  while (!fit_drift() && limits_.size() > 1) limits_.pop_front();
}

/// False if no line passes between all limits.
bool ClockFilter::fit_drift() {
  least_drift_ = -most_drift;
  most_drift_ = most_drift;
  for (const Limits& above : limits_) {
    for (const Limits& below : limits_) {
      const double span = above.asked - below.heard;
      const double slope = (above.upper - below.lower) / span;
      if (span > 0) most_drift_ = std::min(most_drift_, slope + wander);
      if (span < 0) least_drift_ = std::max(least_drift_, slope - wander);
    }
  }
  return least_drift_ <= most_drift_;
}

ClockFilter::Range ClockFilter::offsets(Time local, Range drifts) const {
  const double time = to_seconds(local - zero_);
  Range range{-HUGE_VAL, HUGE_VAL};
  for (const Limits& limits : limits_) {
    range.low = std::max(range.low, limits.lower + drifts.low * (time - limits.heard));
    range.high = std::min(range.high, limits.upper + drifts.high * (time - limits.asked));
  }
  return range;
}

double ClockFilter::offset(Time local) const {
  const auto [low, high] = offsets(local, {drift(), drift()});
  return (low + high) / 2;
}

Time ClockFilter::master_time(Time local) const {
  return local + zero_offset_ + from_seconds(offset(local));
}

Duration ClockFilter::bound(Time local) const {
  const auto [low, high] = offsets(local, {least_drift_ - wander, most_drift_ + wander});
  return from_seconds(std::max(high - offset(local), offset(local) - low));
}

Duration ClockFilter::pause(Time local, Duration most_error) const {
  const double headroom = 0.75 * to_seconds(most_error) - to_seconds(bound(local));
  const double growth = (most_drift_ - least_drift_) / 2 + wander;
  const double known_for = limits_.back().heard - limits_.front().asked;
  return from_seconds(std::clamp(std::min(headroom / growth, known_for / 4), 0.05, 1.0));
}

}  // namespace tactus::engine
