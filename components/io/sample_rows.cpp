#include "sample_rows.hpp"

#include <fmt/core.h>

#include <tactus/text/error.hpp>
#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/time.hpp>

namespace tactus::io {
namespace {

// A time is wild if it is this far from its neighbours, and this many times as far as they are
// from each other. The first and the last row have neighbours on one side, so they get more room.
constexpr double wild_seconds = 60;
constexpr double wild_seconds_at_start = 24 * 3600;
constexpr double wild_seconds_at_end = 365 * 24 * 3600;
constexpr double wild_ratio = 100;
constexpr std::size_t enough_neighbours = 4;

/// In doubles, since the difference of two times may overflow.
double seconds_between(Time from, Time to) { return to_seconds(to) - to_seconds(from); }

std::size_t decimals_of(std::string_view number) {
  std::size_t count = 0;
  while (count < number.size() && text::is_digit(number[number.size() - 1 - count])) ++count;
  number.remove_suffix(count);
  return number.ends_with('.') || number.ends_with(',') ? count : 0;
}

std::string wrong_width(std::size_t cells, const text::CsvLayout& layout) {
  const bool commas = layout.separator == ',' && cells > layout.columns.size();
  return fmt::format("the row has {} cells but the header has {}{}", cells, layout.columns.size(),
                     commas ? "; a cell that holds a comma, also a decimal one, needs quotes" : "");
}

}  // namespace

void SampleRows::DecimalCount::add(std::string_view cell) {
  if (!constant || text::is_missing(cell)) return;
  if (rows++ == 0) decimals = decimals_of(cell);
  constant = decimals == decimals_of(cell);
  padded = padded || cell.ends_with('0');
}

bool SampleRows::DecimalCount::is_short(std::string_view cell) const {
  constexpr std::uint64_t convincing_rows = 8;
  return constant && padded && rows >= convincing_rows && !text::is_missing(cell) &&
         decimals_of(cell) < decimals;
}

SampleRows::SampleRows(text::CsvLayout layout, TypePtr type, std::vector<Binding> bindings,
                       char decimal_mark, std::optional<Duration> time_unit)
    : layout_(std::move(layout)),
      type_(std::move(type)),
      bindings_(std::move(bindings)),
      cells_(layout_, decimal_mark, time_unit),
      rows_(layout_) {}

void SampleRows::rewind() {
  rows_ = text::CsvRows{layout_};
  last_column_ = {};
  count_ = 0;
  exhausted_ = false;
  passed_ = 0;
  latest_ = no_time;
}

const Row* SampleRows::next() {
  while (count_ < window && !exhausted_) read_ahead();
  if (count_ == 0) return nullptr;

  Row& row = ahead(0);
  first_ = (first_ + 1) % window;
  --count_;
  if (row.fault == Row::Fault::none && is_wild(row.time)) {
    set_fault(
        row, Row::Fault::wild_time,
        "the time " + text::format_seconds(row.time) + " s is far from that of the rows nearby");
  }
  if (row.fault == Row::Fault::none) {
    latest_ = std::max(latest_, row.time);
    if (passed_++ == 0) earliest_ = row.time;
  }
  return &row;
}

void SampleRows::read_ahead() {
  Row& row = ahead(count_);
  try {
    exhausted_ = !rows_.next();
    if (exhausted_) return;
    read_row(row);
  } catch (const text::Error& error) {
    exhausted_ = true;
    row.fault = Row::Fault::fatal;
    row.message = error.what();
  }
  ++count_;
}

void SampleRows::read_row(Row& row) {
  const text::CsvCells& cells = rows_.cells();
  const std::size_t width = layout_.columns.size();
  row.line = rows_.line();
  row.fault = Row::Fault::none;
  if (is_cut_off()) {
    set_fault(row, Row::Fault::cut_off, "the last line is cut off");
  } else if (cells.size() < width || cells.filled_size() > width) {
    set_fault(row, Row::Fault::bad, wrong_width(cells.size(), layout_));
  } else if (text::is_missing(cells[layout_.time_column])) {
    set_fault(row, Row::Fault::untimed, "the row has no time");
  } else {
    read_cells(row);
    last_column_.add(cells[width - 1]);
  }
}

void SampleRows::read_cells(Row& row) {
  const text::CsvCells& cells = rows_.cells();
  row.data.assign(type_->defaults().begin(), type_->defaults().end());
  std::size_t column = layout_.time_column;
  try {
    row.time = cells_.read_time(cells);
    for (const Binding& binding : bindings_) {
      column = binding.column;
      if (binding.field.size == 0) {
        row.text = text::unguarded(cells[column]);
      } else {
        cells_.read_field(binding, cells[column], row.data.data());
      }
    }
  } catch (const text::Error& error) {
    set_fault(row, Row::Fault::bad,
              fmt::format("column {}: {}", text::quoted(layout_.columns[column]), error.what()));
  }
}

/// Many programs leave the end off the last line, so that alone proves nothing.
bool SampleRows::is_cut_off() const {
  if (rows_.ended()) return false;
  const text::CsvCells& cells = rows_.cells();
  const std::size_t width = layout_.columns.size();
  if (cells.open() || cells.size() != width) return cells.open() || cells.size() < width;

  const std::string_view last = cells[width - 1];
  const bool ends_in_exponent =
      last.size() > 1 && !text::parse_real(last) && text::parse_real(std::string{last} + '0');
  return ends_in_exponent || last_column_.is_short(last);
}

/// A time far in the future would carry the clock with it, and make every later row late.
bool SampleRows::is_wild(Time time) {
  if (passed_ == 0) return is_wild_at_start(time);
  const double leap = seconds_between(latest_, time);
  if (leap <= wild_seconds) return false;
  for (std::size_t i = 0; i < count_; ++i) {
    if (ahead(i).fault != Row::Fault::none) continue;
    if (std::abs(seconds_between(latest_, ahead(i).time)) * wild_ratio < leap) return true;
  }
  return count_ == 0 && passed_ >= enough_neighbours &&
         leap > std::max(wild_seconds_at_end, seconds_between(earliest_, latest_) * wild_ratio);
}

/// The first time sets the clock, so one far in the past is as bad.
bool SampleRows::is_wild_at_start(Time time) {
  std::size_t neighbours = 0;
  Time low = forever;
  Time high = no_time;
  for (std::size_t i = 0; i < count_; ++i) {
    if (ahead(i).fault != Row::Fault::none) continue;
    ++neighbours;
    low = std::min(low, ahead(i).time);
    high = std::max(high, ahead(i).time);
  }
  const double distance = std::max(seconds_between(time, low), seconds_between(high, time));
  return neighbours >= enough_neighbours &&
         distance > std::max(wild_seconds_at_start, seconds_between(low, high) * wild_ratio);
}

void SampleRows::set_fault(Row& row, Row::Fault fault, const std::string& cause) const {
  row.fault = fault;
  row.message = layout_.at(row.line) + cause;
}

}  // namespace tactus::io
