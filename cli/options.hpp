#pragma once

#include <tactus/text/strings.hpp>
#include <tactus/text/time.hpp>

#include "cli/commands.hpp"

namespace tactus::cli {

/// Runs `parse` on an option's value, and names the option if it is wrong.
template <class Parse>
auto parse_option(const std::string& option, const std::string& value, Parse parse) {
  try {
    return parse(value);
  } catch (const std::runtime_error& error) {
    throw UsageError(option + ' ' + text::quoted(value) + ": " + error.what());
  }
}

inline std::chrono::nanoseconds parse_span(std::string_view value) {
  const std::chrono::nanoseconds span = text::parse_duration(value);
  if (span.count() < 0) throw std::runtime_error("a time cannot be negative");
  return span;
}

}  // namespace tactus::cli
