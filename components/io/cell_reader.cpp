#include "cell_reader.hpp"

#include <utility>

#include <fmt/core.h>

#include <tactus/text/column_name.hpp>
#include <tactus/text/error.hpp>
#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/time.hpp>

namespace tactus::io {
namespace {

using namespace std::chrono_literals;

[[noreturn]] void refuse(std::string_view cell, const std::string& why) {
  throw text::Error(text::quoted(cell) + ' ' + why);
}

[[noreturn]] void refuse_time(std::string_view cell) {
  if (!text::notation_of(cell)) {
    refuse(cell, "is not a time; write a number, or a date like 2024-12-31T23:59:59.5Z");
  }
  const double size = std::abs(text::parse_real(cell).value_or(0));
  const char* unit = size >= 1e17 ? "ns" : size >= 1e14 ? "us" : "ms";
  if (size < 1e11 || size >= 1e19) refuse(cell, "is out of range: times reach 292 years from 0");
  refuse(cell, fmt::format("is too large a time, and looks like {0} since 1970; if it is, call the "
                           "column time_{0} or set 'time_unit' to {0}",
                           unit));
}

void store_text(std::string_view cell, const Leaf& field, std::byte* at) {
  if (cell.size() > field.size) {
    refuse(cell, fmt::format("is longer than the {} bytes of the field", field.size));
  }
  std::fill_n(at, field.size, std::byte{});
  std::ranges::copy(std::as_bytes(std::span{cell}), at);
}

bool read_bool(std::string_view cell) {
  if (const auto value = text::parse_bool(cell)) return *value;
  const auto number = text::parse_unsigned(cell);
  if (!number || *number > 1) refuse(cell, "is none of true, false, 1 and 0");
  return *number == 1;
}

}  // namespace

std::optional<std::size_t> date_column(const text::CsvLayout& layout) {
  for (std::size_t i = 0; i < layout.columns.size(); ++i) {
    if (i != layout.time_column && text::ColumnName{layout.columns[i]}.stem == "date") return i;
  }
  return std::nullopt;
}

CellReader::CellReader(const text::CsvLayout& layout, char decimal_mark,
                       std::optional<Duration> time_unit)
    : layout_(&layout),
      numbers_(layout, decimal_mark),
      date_column_(date_column(layout)),
      time_unit_(time_unit) {
  const text::ColumnName name{layout.columns[layout.time_column]};
  if (!time_unit_) time_unit_ = text::parse_time_unit(name.unit.empty() ? name.key : name.unit);
  // Spreadsheets count dates in days, and 20241231 is no count at all.
  may_assume_seconds_ = name.unit.empty() && !name.key.starts_with("date");
}

Time CellReader::read_time(const text::CsvCells& cells) {
  const std::string_view cell = cells[layout_->time_column];
  if (const auto time = read_count(layout_->time_column, cell, time_unit_.value_or(1s))) {
    if (time_unit_) return *time;
    if (!may_assume_seconds_) refuse(cell, "is in no known unit of time; set 'time_unit'");
    assumed_seconds_ = true;
    return *time;
  }
  if (const auto time = text::parse_date_time(cell)) return *time;
  const auto clock = text::parse_time_of_day(cell);
  if (!clock) refuse_time(cell);
  if (!date_column_) return *clock;
  const auto date = text::parse_date_time(cells[*date_column_]);
  if (!date) refuse(cells[*date_column_], "is not a date; write it like 2024-12-31");
  return *date + *clock;
}

void CellReader::read_field(const Binding& binding, std::string_view cell, std::byte* data) {
  std::byte* at = data + binding.field.offset;
  if (binding.field.kind == Kind::character) {
    return store_text(text::unguarded(cell), binding.field, at);
  }
  if (text::is_missing(cell)) return;
  tactus::visit(binding.field, data, [&]<class V>(V value) {
    if constexpr (std::is_same_v<V, bool>) {
      value = read_bool(cell);
    } else if constexpr (std::is_same_v<V, Time>) {
      value = read_time_field(binding, cell);
    } else if constexpr (std::is_floating_point_v<V>) {
      value = read_real<V>(binding, cell);
    } else if constexpr (std::is_integral_v<V>) {
      value = read_integer<V>(binding, cell);
    }
    std::memcpy(at, &value, sizeof value);
  });
}

std::optional<Time> CellReader::read_count(std::size_t column, std::string_view cell,
                                           Duration unit) {
  const auto count = numbers_.parse(
      column, cell, [unit](auto number) { return text::parse_scaled(number, unit.count()); });
  if (!count || Time{*count} == no_time || Time{*count} == forever) return std::nullopt;
  return Time{*count};
}

Time CellReader::read_time_field(const Binding& binding, std::string_view cell) {
  const Duration unit = std::max(from_seconds(binding.conversion(1)), 1ns);
  if (const auto time = read_count(binding.column, cell, unit)) return *time;
  if (const auto time = text::parse_date_time(cell)) return *time;
  refuse(cell, "is not a time in the column's unit, nor a date like 2024-12-31T23:59:59.5Z");
}

template <class T>
T CellReader::read_real(const Binding& binding, std::string_view cell) {
  if constexpr (std::is_same_v<T, float>) {  // By way of a double it would be rounded twice.
    const auto value = numbers_.parse(binding.column, cell, text::parse_float);
    if (value) return static_cast<float>(binding.conversion(*value));
  } else {
    const auto value = numbers_.parse(binding.column, cell, text::parse_real);
    if (value) return binding.conversion(*value);
  }
  refuse(cell, text::notation_of(cell)
                   ? fmt::format("is out of the range of {}", name_of(binding.field.kind))
                   : "is not a number");
}

template <class T>
T CellReader::read_integer(const Binding& binding, std::string_view cell) {
  if (binding.hex && cell.find_first_of("xX") == std::string_view::npos) {
    hex_.assign("0x").append(cell);
    cell = hex_;
  }
  if (binding.conversion.changes_value()) {
    const double value = std::round(read_real<double>(binding, cell));
    if (std::abs(value) < 0x1p63 && std::in_range<T>(static_cast<std::int64_t>(value))) {
      return static_cast<T>(value);
    }
  } else if constexpr (std::is_signed_v<T>) {
    const auto value = numbers_.parse(binding.column, cell, text::parse_integer);
    if (value && std::in_range<T>(*value)) return static_cast<T>(*value);
  } else {
    const auto value = numbers_.parse(binding.column, cell, text::parse_unsigned);
    if (value && std::in_range<T>(*value)) return static_cast<T>(*value);
  }
  refuse(cell, fmt::format("is not a whole number from {} to {}", std::numeric_limits<T>::min(),
                           std::numeric_limits<T>::max()));
}

}  // namespace tactus::io
