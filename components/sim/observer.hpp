#pragma once

#include <tactus/sdk.hpp>

#include "noise.hpp"
#include "options.hpp"

namespace tactus::sim {

/// A sensor that looks at the truth at a rate of its own, and reports some time later.
template <class World, class Report>
class Observer : public Component {
public:
  Input<World> in;
  Output<Report> out;
  Property<double> rate;
  Property<Duration> latency{this,
                             "latency",
                             {},
                             "Each sample comes this late, stamped when it was taken",
                             latency_options()};

  Observer(const char* input, const char* input_help, const char* output_help, double hertz)
      : in{this, input, input_help},
        out{this, "out", output_help},
        rate{this, "rate", hertz, "Samples a second; at most one for each input sample",
             rate_options()} {}

  void configure() override { out.options().rate = rate; }
  void start() override { reset(); }
  void stop() final { held_.clear(); }

  void reset() override {
    held_.clear();
    next_ = no_time;
    noise_ = Noise{seed()};
  }

  void process() final {
    if (in.arrived() && in.timestamp() >= next_) {
      const Duration period = from_seconds(1 / rate);
      const bool on_beat = next_ != no_time && in.timestamp() < next_ + period;
      next_ = (on_beat ? next_ : in.timestamp()) + period;
      held_.push_back(in.keep());
    }
    while (!held_.empty() && due() <= now()) report_oldest();
    wake_at(held_.empty() ? forever : due());
  }

  void drain() final {
    while (!held_.empty()) report_oldest();
  }

private:
  /// Writes `out` with the timestamp of `world`.
  virtual void observe(const Sample<World>& world, Noise& noise) = 0;

  Time due() const { return held_.front().issued() + *latency; }

  void report_oldest() {
    observe(held_.front(), noise_);
    held_.pop_front();
  }

  std::deque<Sample<World>> held_;
  Time next_ = no_time;
  Noise noise_;
};

}  // namespace tactus::sim
