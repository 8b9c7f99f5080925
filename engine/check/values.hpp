#pragma once

#include "engine/diagram/flat.hpp"
#include "engine/plugin/description.hpp"

namespace tactus::engine {

/// What was written for a property, as a value of its kind and unit and within its range.
/// Throws `std::runtime_error` with a cause that reads well after the property's name.
Value parse_value(const PropertySpec& property, const Setting& setting);

enum class Precision { for_people, exact };

/// As one would write it in a diagram.
std::string format_value(const PropertySpec& property, const Value& value,
                         Precision precision = Precision::for_people);

/// "number", "duration", "choice", "input path"...
std::string kind_text(const PropertySpec& property);

/// "from 0 to 1", "at least 1 ms", or empty.
std::string range_text(const PropertySpec& property);

}  // namespace tactus::engine
