#include "value_feed.hpp"

#include <QDateTime>

#include <tactus/text/time.hpp>

#include "studio/look/plain.hpp"
#include "ticks.hpp"

namespace tactus::studio {
namespace {

constexpr std::size_t longest_text = 400;

template <class V>
Cell to_cell(V value) {
  if constexpr (std::is_same_v<V, std::string_view>) {
    return std::string{value.substr(0, longest_text)};
  } else if constexpr (std::is_floating_point_v<V>) {
    return double{value};
  } else if constexpr (std::is_same_v<V, bool> || std::is_same_v<V, Time>) {
    return value;
  } else {
    return std::conditional_t<std::is_signed_v<V>, std::int64_t, std::uint64_t>{value};
  }
}

Cell cell_in(const TactusSample& sample, const display::Channel& channel) {
  using enum display::Channel::Home;
  if (channel.home == element_count) return sample.element_count;
  if (channel.home == element_text) {
    return to_cell(
        std::string_view{static_cast<const char*>(sample.elements), sample.element_count});
  }
  const void* start = channel.start_in(sample);
  if (start == nullptr) return {};
  return visit(channel.leaf, start, [](auto value) { return to_cell(value); });
}

QString time_text(Time time) {
  if (time == no_time) return "–";
  if (time < std::chrono::years{1}) return qt(text::format_seconds(time)) + " s";
  const auto milliseconds = std::chrono::floor<std::chrono::milliseconds>(time).count();
  return QDateTime::fromMSecsSinceEpoch(milliseconds).toUTC().toString("yyyy-MM-dd HH:mm:ss.zzz");
}

}  // namespace

QString cell_text(const Cell& cell, int decimals) {
  if (const auto* flag = std::get_if<bool>(&cell)) return *flag ? "true" : "false";
  if (const auto* whole = std::get_if<std::uint64_t>(&cell)) return QString::number(*whole);
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) {
    return QString::number(*whole).replace('-', u'−');
  }
  if (const auto* time = std::get_if<Time>(&cell)) return time_text(*time);
  if (const auto* words = std::get_if<std::string>(&cell)) return qt(*words).simplified();
  return fixed_text(cell_number(cell), decimals);
}

double cell_number(const Cell& cell) {
  return std::visit(
      []<class V>(const V& value) {
        if constexpr (std::is_arithmetic_v<V>) {
          return static_cast<double>(value);
        } else if constexpr (std::is_same_v<V, Time>) {
          return value == no_time ? unknown : to_seconds(value);
        } else {
          return unknown;
        }
      },
      cell);
}

void ValueFeed::select(std::vector<display::Channel> channels) {
  std::map<std::string, Cell> old;
  const auto held = lock();
  for (std::size_t i = 0; i < cells_.size(); ++i) old[channels_[i].leaf.path] = cells_[i];
  channels_ = std::move(channels);
  cells_.clear();
  for (const display::Channel& channel : channels_) cells_.push_back(old[channel.leaf.path]);
}

std::vector<Cell> ValueFeed::cells() const {
  const auto held = lock();
  return cells_;
}

void ValueFeed::take(const TactusSample& sample) {
  for (std::size_t i = 0; i < cells_.size(); ++i) cells_[i] = cell_in(sample, channels_[i]);
}

void ValueFeed::clear() { std::ranges::fill(cells_, Cell{}); }

}  // namespace tactus::studio
