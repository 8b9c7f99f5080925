#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <tuple>
#include <variant>

#include <tactus/time.hpp>

namespace tactus {

template <class Estimate, class Kind>
concept UpdatedBy =
    requires(Estimate& estimate, const Kind& kind) { estimate.update(Time{}, kind); };

/// Orders observations of one kind and one time. Where it is equal too, arrival decides.
struct Provenance {
  std::uint32_t sensor = 0;
  std::uint64_t sequence = 0;
};

/// Fuses observations in the order in which they were made, whatever the order in which they come:
/// the chronological list of Tessier et al., 2006. It keeps the recent observations, each with the
/// estimate after it; a late one goes in its place, and those after it are applied again.
///
///     struct Level {
///       double metres = 0;
///       void update(Time, const Inflow& inflow) { metres += inflow.metres; }
///       void update(Time, const Gauge& gauge) { metres += 0.1 * (gauge.metres - metres); }
///     };
///     Chronology<Level, Inflow, Gauge> list{Level{}, 1s};
///     list.add(gauge.timestamp(), *gauge);
///     out.write(list.current().metres);
///
/// Any order of arrival within the history gives the same estimate, bit for bit, provided that the
/// estimate is a value that holds all its state, random generator included, and that `update`
/// touches nothing else. Observations of one time go in the order of `Kinds`, then by `Provenance`.
///
/// Estimates are computed when they are asked for, so a burst of late observations costs one
/// replay.
template <std::copy_constructible Estimate, class... Kinds>
  requires(UpdatedBy<Estimate, Kinds> && ...)
class Chronology {
public:
  using Observation = std::variant<Kinds...>;
  /// Gets each observation once, in order, with the estimate after it, when nothing can come before
  /// it any more. This is the place for side effects. It must not use the list.
  using Settled = std::function<void(Time, const Observation&, const Estimate&)>;

  /// An observation may be `history` older than the newest. Past `capacity` observations the
  /// history is cut short, which bounds the memory even if time stands still.
  Chronology(Estimate initial, Duration history, Settled settled = {}, std::size_t capacity = 4096)
      : history_(history), capacity_(capacity), settled_(std::move(settled)) {
    estimates_.push_back(std::move(initial));
  }

  /// Returns false, and counts the observation, if it is too old.
  bool add(Time time, Observation observation, Provenance provenance = {}) {
    const Key key{time, observation.index(), provenance.sensor, provenance.sequence};
    if (time < horizon() || (last_settled_ && key < *last_settled_)) {
      ++too_old_;
      return false;
    }
    const auto place = std::ranges::upper_bound(entries_, key, {}, &Entry::key);
    const auto unaffected = static_cast<std::size_t>(place - entries_.begin());
    entries_.insert(place, {key, std::move(observation)});
    while (estimates_.size() > unaffected + 1) estimates_.pop_back();

    newest_ = std::max(newest_, time);
    while (!entries_.empty() && (entries_.front().time() < horizon() || size() > capacity_)) {
      settle_oldest();
    }
    return true;
  }

  // The two references hold until the next `add` or `settle_all`.

  /// The estimate after all observations.
  const Estimate& current() { return after(size()); }
  /// The estimate after those up to and including `time`; before the history, the oldest there is.
  const Estimate& at(Time time) {
    const auto end = std::ranges::upper_bound(entries_, time, {}, &Entry::time);
    return after(static_cast<std::size_t>(end - entries_.begin()));
  }

  /// Waits for nothing earlier any more: for the end of a run.
  void settle_all() {
    while (!entries_.empty()) settle_oldest();
  }

  /// `no_time` before the first observation.
  Time newest() const { return newest_; }
  /// The number of observations that are not settled.
  std::size_t size() const { return entries_.size(); }
  std::uint64_t too_old() const { return too_old_; }

private:
  using Key = std::tuple<Time, std::size_t, std::uint32_t, std::uint64_t>;

  struct Entry {
    Key key;
    Observation observation;

    Time time() const { return std::get<0>(key); }
  };

  Time horizon() const { return saturating_add(newest_, -history_); }

  const Estimate& after(std::size_t count) {
    while (estimates_.size() <= count) {
      const Entry& entry = entries_[estimates_.size() - 1];
      Estimate next = estimates_.back();
      std::visit([&](const auto& kind) { next.update(entry.time(), kind); }, entry.observation);
      estimates_.push_back(std::move(next));
    }
    return estimates_[count];
  }

  void settle_oldest() {
    after(1);
    const Entry oldest = std::move(entries_.front());
    entries_.pop_front();
    estimates_.pop_front();
    last_settled_ = oldest.key;
    if (settled_) settled_(oldest.time(), oldest.observation, estimates_.front());
  }

  Duration history_;
  std::size_t capacity_;
  Settled settled_;
  std::deque<Entry> entries_;
  /// Element `i` is the estimate after `i` entries. The first is always there.
  std::deque<Estimate> estimates_;
  std::optional<Key> last_settled_;
  Time newest_ = no_time;
  std::uint64_t too_old_ = 0;
};

}  // namespace tactus
