#pragma once

#include <tactus/text/csv_cells.hpp>
#include <tactus/text/csv_numbers.hpp>

#include "column_match.hpp"

namespace tactus::io {

/// The column `date`, if the time has one of its own beside it.
std::optional<std::size_t> date_column(const text::CsvLayout& layout);

/// Turns cells into values. What it throws gives the cause, and leaves the place to the caller.
class CellReader {
public:
  /// `layout` must outlive this. A `time_unit` overrides the heading of the time column.
  CellReader(const text::CsvLayout& layout, char decimal_mark, std::optional<Duration> time_unit);

  /// The time of a row whose time cell is not missing.
  Time read_time(const text::CsvCells& cells);

  /// Stores the cell in the struct at `data`. A missing value leaves the field as it is.
  void read_field(const Binding& binding, std::string_view cell, std::byte* data);

  /// Whether times were taken as seconds for want of a unit.
  bool assumed_seconds() const { return assumed_seconds_; }

  const text::CsvNumbers& numbers() const { return numbers_; }

private:
  std::optional<Time> read_count(std::size_t column, std::string_view cell, Duration unit);
  Time read_time_field(const Binding& binding, std::string_view cell);
  template <class T>
  T read_real(const Binding& binding, std::string_view cell);
  template <class T>
  T read_integer(const Binding& binding, std::string_view cell);

  const text::CsvLayout* layout_;
  text::CsvNumbers numbers_;
  std::optional<std::size_t> date_column_;
  std::optional<Duration> time_unit_;
  bool may_assume_seconds_;
  bool assumed_seconds_ = false;
  std::string hex_;
};

}  // namespace tactus::io
