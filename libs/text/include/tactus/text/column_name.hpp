#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <tactus/text/units.hpp>

namespace tactus::text {

/// What names are compared by: lower case, with one `_` for each run of `.`, `_`, `-` and spaces.
std::string name_key(std::string_view name);

/// A column's heading, taken apart: `speed_kmh`, `Speed (km/h)`, `timestamp [us]`.
struct ColumnName {
  explicit ColumnName(std::string_view heading);

  /// From the heading's unit. Nothing if it has none, or one that measures something else.
  std::optional<Conversion> conversion_to(std::string_view target) const;

  std::string key;   ///< Of the whole heading.
  std::string stem;  ///< The key without the unit.
  std::string unit;  ///< Empty if it names none.
  /// Brackets may hold a unit that is unknown, and a suffix may be no unit after all: `alt_min`.
  bool bracketed = false;
};

}  // namespace tactus::text
