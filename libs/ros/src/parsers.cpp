#include "parsers.hpp"

#include <charconv>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

namespace tactus::ros {

void refuse_line(std::size_t line, const std::string& cause) {
  throw Error(fmt::format("line {}: {}", line, cause));
}

std::uint32_t parse_size(std::string_view digits, std::size_t line) {
  std::uint32_t size = 0;
  const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), size).ptr;
  if (end != digits.data() + digits.size() || size == 0) {
    refuse_line(line, text::quoted(digits) + " is not a size from 1 to 4294967295");
  }
  return size;
}

std::optional<Kind> number_named(std::string_view name) {
  for (int code = TACTUS_KIND_BOOL; code <= static_cast<int>(Kind::float64); ++code) {
    if (name == name_of(static_cast<Kind>(code))) return static_cast<Kind>(code);
  }
  return std::nullopt;
}

}  // namespace tactus::ros
