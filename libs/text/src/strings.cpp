#include <algorithm>
#include <array>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

namespace tactus::text {
namespace {

// No-break, figure, thin, zero-width, narrow no-break, ideographic, and a stray byte-order mark.
constexpr std::array<std::string_view, 7> wide_spaces{"\u00A0", "\u2007", "\u2009", "\u200B",
                                                      "\u202F", "\u3000", "\uFEFF"};

constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr bool is_ascii_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool continues_character(char c) { return (c & 0xC0) == 0x80; }
constexpr char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }

std::size_t trailing_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.back())) return is_ascii_space(text.back()) ? 1 : 0;
  for (const std::string_view space : wide_spaces) {
    if (text.ends_with(space)) return space.size();
  }
  return 0;
}

}  // namespace

std::size_t leading_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.front())) return is_ascii_space(text.front()) ? 1 : 0;
  for (const std::string_view space : wide_spaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

std::string_view trim(std::string_view text) {
  while (const std::size_t size = leading_space(text)) text.remove_prefix(size);
  while (const std::size_t size = trailing_space(text)) text.remove_suffix(size);
  return text;
}

std::string lower(std::string_view text) {
  std::string result{text};
  std::ranges::transform(result, result.begin(), to_lower);
  return result;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, to_lower, to_lower);
}

std::string quoted(std::string_view text) {
  std::size_t shown = std::min<std::size_t>(text.size(), 80);
  while (shown > 0 && shown < text.size() && continues_character(text[shown])) --shown;

  std::string result = "'";
  for (const char c : text.substr(0, shown)) {
    if (c == '\n') {
      result += "\\n";
    } else if (c == '\t') {
      result += "\\t";
    } else if (is_ascii(c) && (c < ' ' || c == '\x7F')) {
      result += fmt::format("\\x{:02X}", static_cast<int>(c));
    } else {
      result += c;
    }
  }
  return result + (shown < text.size() ? "...'" : "'");
}

std::string quoted_list(const std::vector<std::string>& items) {
  const std::size_t shown = std::min<std::size_t>(items.size(), 20);
  std::string result;
  for (std::size_t i = 0; i < shown; ++i) result += (i == 0 ? "" : ", ") + text::quoted(items[i]);
  if (shown < items.size()) result += fmt::format(" and {} more", items.size() - shown);
  return result;
}

}  // namespace tactus::text
