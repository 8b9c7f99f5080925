#pragma once

#include "schema.hpp"

// Schema text to definitions whose members name their types, but do not yet point at them.
namespace tactus::ros {

std::vector<Definition> parse_msg(std::string_view text, const std::string& root, Dialect dialect);
std::vector<Definition> parse_idl(std::string_view text);

[[noreturn]] void refuse_line(std::size_t line, const std::string& cause);

/// An array's length or a bound: a whole number above 0.
std::uint32_t parse_size(std::string_view digits, std::size_t line);

/// `bool`, `int8` ... `float64`, which both languages share.
std::optional<Kind> number_named(std::string_view name);

constexpr bool is_name_character(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

/// The letters, digits and underscores that `text` starts with.
constexpr std::string_view leading_name(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size() && is_name_character(text[size])) ++size;
  return text.substr(0, size);
}

}  // namespace tactus::ros
