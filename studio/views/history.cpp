#include "history.hpp"

namespace tactus::studio {
namespace {

template <class Items>
Summary summary_of_last(const Items& items, std::size_t count) {
  Summary summary;
  for (std::uint64_t n = items.end - count; n < items.end; ++n) summary.add(items[n]);
  return summary;
}

}  // namespace

/// Walks down the pyramid, and opens only those summaries that are wider than a column.
class History::Cutter {
public:
  Cutter(const History& history, Range times, std::size_t count)
      : history_(history), times_(times), width_(times.length() / static_cast<double>(count)) {
    columns_.inside.resize(count);
  }

  Columns cut() && {
    // Each level adds the items that the one above has not summarized yet.
    std::uint64_t from = history_.levels_.back().begin();
    for (std::size_t level = depth; level-- > 0;) {
      const std::uint64_t end = history_.levels_[level].end;
      for (std::uint64_t n = from; n < end; ++n) add_summary(level, n);
      from = end * fan;
    }
    add_readings(from, history_.readings_.end);
    return std::move(columns_);
  }

private:
  Summary& column_at(double time) {
    if (time < times_.low) return columns_.before;
    if (time > times_.high) return columns_.after;
    const auto index = static_cast<std::size_t>((time - times_.low) / width_);
    return columns_.inside[std::min(index, columns_.inside.size() - 1)];
  }

  void add_readings(std::uint64_t from, std::uint64_t to) {
    for (std::uint64_t n = from; n < to; ++n) {
      const Reading reading = history_.readings_[n];
      column_at(reading.time).add(reading);
    }
  }

  void add_summary(std::size_t level, std::uint64_t number) {
    const Summary& summary = history_.levels_[level][number];
    const Range span = summary.times();
    const bool outside = span.high < times_.low || span.low > times_.high;
    const bool inside = times_.contains(span.low) && times_.contains(span.high);
    if (outside || (inside && span.length() <= width_)) {
      return column_at(span.at(0.5)).add(summary);
    }

    const std::uint64_t child = number * fan;
    if (level == 0 && child >= history_.readings_.begin()) {
      add_readings(child, child + fan);
    } else if (level > 0 && child >= history_.levels_[level - 1].begin()) {
      for (std::uint64_t n = child; n < child + fan; ++n) add_summary(level - 1, n);
    } else {  // The detail is gone.
      for (const Reading& reading : {summary.first, summary.low, summary.high, summary.last}) {
        if (!std::isinf(reading.value)) column_at(reading.time).add(reading);
      }
    }
  }

  const History& history_;
  Range times_;
  double width_;
  Columns columns_;
};

void History::add(Reading reading) {
  if (!std::isfinite(reading.value)) reading.value = Summary::gap;
  readings_.push(reading);
  if (readings_.end % fan != 0) return;
  levels_[0].push(summary_of_last(readings_, fan));
  for (std::size_t level = 1; level < depth && levels_[level - 1].end % fan == 0; ++level) {
    levels_[level].push(summary_of_last(levels_[level - 1], fan));
  }
}

void History::clear() {
  readings_.clear();
  for (auto& level : levels_) level.clear();
}

Columns History::columns(Range times, std::size_t count) const {
  return Cutter{*this, times, std::max<std::size_t>(count, 1)}.cut();
}

double History::present() const {
  return summary_of_last(readings_, std::min<std::size_t>(readings_.items.size(), 8)).last.time;
}

Range History::times() const {
  // Every time is after this range.
  constexpr double long_ago = -std::numeric_limits<double>::max();
  return columns({long_ago, long_ago / 2}, 1).after.times();
}

std::size_t History::bytes_used() const {
  std::size_t bytes = readings_.items.size() * sizeof(Reading);
  for (const auto& level : levels_) bytes += level.items.size() * sizeof(Summary);
  return bytes;
}

}  // namespace tactus::studio
