#pragma once

#include <deque>

#include <tactus/time.hpp>

namespace tactus::engine {

/// A question about the time and its answer, as in NTP.
struct Exchange {
  Time asked;     ///< On the local clock.
  Time received;  ///< On the master's.
  Time answered;  ///< On the master's.
  Time heard;     ///< On the local clock.
};

/// Estimates the master's clock from the local one.
///
/// No message arrives before it was sent, so each exchange puts the offset between two limits,
/// however slow or lopsided the way was. The estimate is the middle of the straight lines that pass
/// between the limits of all recent exchanges, and the bound is how far any of them lies from it.
/// So the bound is no guess: it holds for as long as the drift stays within `wander`.
class ClockFilter {
public:
  static constexpr double most_drift = 500e-6;
  static constexpr double wander = 1e-6;

  /// An exchange that contradicts older ones takes their place. One that contradicts itself is
  /// ignored.
  void add(const Exchange& exchange);

  /// The rest need an exchange, and a local time that is not before it.
  bool empty() const { return limits_.empty(); }
  Time master_time(Time local) const;
  Duration bound(Time local) const;
  /// How much faster the master's clock runs, as a fraction.
  double drift() const { return (least_drift_ + most_drift_) / 2; }
  /// When to ask again: sooner while little is known, and as the bound nears `most_error`.
  Duration pause(Time local, Duration most_error) const;

private:
  /// In seconds from `zero_` and `zero_offset_`, where doubles are exact enough.
  struct Limits {
    double asked;
    double upper;
    double heard;
    double lower;
  };
  struct Range {
    double low;
    double high;
  };

  bool fit_drift();
  Range offsets(Time local, Range drifts) const;
  double offset(Time local) const;

  std::deque<Limits> limits_;
  Time zero_{};
  Duration zero_offset_{};
  double least_drift_ = -most_drift;
  double most_drift_ = most_drift;
};

}  // namespace tactus::engine
