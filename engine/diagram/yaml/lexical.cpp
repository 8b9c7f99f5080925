#include "engine/diagram/yaml/lexical.hpp"

#include <algorithm>
#include <array>

#include <tactus/text/strings.hpp>

#include "engine/diagram/limits.hpp"

namespace tactus::engine::yaml {
namespace {

constexpr std::size_t longest_curly_quoted = 1024;

bool starts_with_any(std::string_view rest, std::string_view characters) {
  return !rest.empty() && characters.find(rest.front()) != std::string_view::npos;
}

/// Of `${name}`, or 0.
std::size_t reference_size(std::string_view rest) {
  if (!rest.starts_with("${")) return 0;
  const std::size_t end = rest.substr(0, limits::name_bytes + 3).find_first_of("{}\n", 2);
  return end != std::string_view::npos && rest[end] == '}' ? end + 1 : 0;
}

/// The straight quote that the curly one stands for, or 0.
char straightened(std::string_view rest) {
  constexpr std::array<std::string_view, 3> doubles{"\u201C", "\u201D", "\u201E"};
  constexpr std::array<std::string_view, 3> singles{"\u2018", "\u2019", "\u201A"};
  const auto is_next = [rest](std::string_view quote) { return rest.starts_with(quote); };
  if (std::ranges::any_of(doubles, is_next)) return '"';
  return std::ranges::any_of(singles, is_next) ? '\'' : '\0';
}

}  // namespace

std::size_t blank_size(std::string_view rest) {
  return rest.starts_with('\n') ? 0 : text::leading_space(rest);
}

std::string_view skip_blanks(std::string_view rest) {
  while (const std::size_t size = blank_size(rest)) rest.remove_prefix(size);
  return rest;
}

bool at_break(std::string_view rest) { return rest.empty() || text::leading_space(rest) > 0; }

bool at_colon(std::string_view rest, bool in_flow) {
  if (!rest.starts_with(':')) return false;
  return at_break(rest.substr(1)) || (in_flow && starts_with_any(rest.substr(1), ",[]{}"));
}

bool at_value_end(std::string_view rest) {
  rest = skip_blanks(rest);
  return rest.empty() || starts_with_any(rest, "\n#,]}:");
}

std::size_t plain_size(std::string_view rest, bool in_flow) {
  std::size_t size = 0;
  for (std::size_t i = 0; i < rest.size();) {
    const std::string_view next = rest.substr(i);
    if (const std::size_t blank = blank_size(next)) {
      i += blank;
      continue;
    }
    if (next.front() == '\n' || (next.front() == '#' && i > size) || at_colon(next, in_flow)) break;
    if (in_flow && starts_with_any(next, ",[]{}")) break;
    i += std::max<std::size_t>(in_flow ? reference_size(next) : 0, 1);
    size = i;
  }
  return size;
}

std::optional<std::size_t> quoted_size(std::string_view rest) {
  const char quote = rest.front();
  const std::string_view escape = quote == '"' ? "\\" : "''";
  for (std::size_t i = 1; i < rest.size(); ++i) {
    if (rest.substr(i).starts_with(escape)) {
      ++i;
    } else if (rest[i] == quote) {
      return i + 1;
    }
  }
  return std::nullopt;
}

std::string single_quoted(std::string_view content) {
  std::string quoted = "'";
  for (const char c : content) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + '\'';
}

std::optional<CurlyQuoted> curly_quoted(std::string_view rest) {
  constexpr std::size_t curly_bytes = 3;
  const char straight = straightened(rest);
  if (straight == '\0') return std::nullopt;
  const std::size_t end = std::min(rest.size(), longest_curly_quoted);
  for (std::size_t i = curly_bytes; i < end && rest[i] != '\n'; ++i) {
    if (rest[i] != straight && straightened(rest.substr(i)) != straight) continue;
    const std::size_t size = i + (rest[i] == straight ? 1 : curly_bytes);
    if (at_value_end(rest.substr(size))) {
      return CurlyQuoted{straight, rest.substr(curly_bytes, i - curly_bytes), size};
    }
    if (straight == '"') break;  // Only a single quote may be an apostrophe.
  }
  return std::nullopt;
}

}  // namespace tactus::engine::yaml
