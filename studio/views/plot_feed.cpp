#include "plot_feed.hpp"

namespace tactus::studio {

// Relaxed throughout: the origin is set once, and publishes nothing but itself.
double TimeOrigin::seconds_to(Time time) {
  Time origin = origin_.load(std::memory_order_relaxed);
  if (origin == no_time) {
    Time first = of_run_ ? of_run_->load() : no_time;
    if (first == no_time) first = time > std::chrono::years{1} ? time : Time{};
    if (origin_.compare_exchange_strong(origin, first, std::memory_order_relaxed)) origin = first;
  }
  return seconds_between(time, origin);
}

std::optional<Time> TimeOrigin::date() const {
  const Time origin = origin_.load(std::memory_order_relaxed);
  return origin > std::chrono::years{1} ? std::optional{origin} : std::nullopt;
}

void PlotFeed::select(const std::vector<display::Channel>& channels) {
  // Only this thread changes the list, so it may read it with no lock.
  std::vector<Curve> unclaimed = curves_;
  std::vector<Curve> curves;
  for (const display::Channel& channel : channels) {
    const auto old = std::ranges::find_if(unclaimed, [&](const Curve& curve) {
      return curve.history && curve.channel.leaf.path == channel.leaf.path;
    });
    curves.push_back(
        {channel, old != unclaimed.end() ? std::move(old->history) : std::make_shared<History>()});
  }
  const auto held = lock();
  curves_.swap(curves);
}

void PlotFeed::take(const TactusSample& sample) {
  const Time stamp{Time{sample.timestamp} != no_time ? sample.timestamp : sample.issued};
  const double time = origin_->seconds_to(stamp);
  for (const Curve& curve : curves_) curve.history->add({time, curve.channel.number_in(sample)});
}

void PlotFeed::clear() {
  for (const Curve& curve : curves_) curve.history->clear();
}

}  // namespace tactus::studio
