#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tactus::text {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Bytes of the space that `text` starts with, or 0. Counts non-breaking and zero-width spaces.
std::size_t leading_space(std::string_view text);

/// Without the spaces at either end, non-breaking and zero-width ones included.
std::string_view trim(std::string_view text);

/// Changes ASCII letters only, whatever the locale.
std::string lower(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);

/// For messages: in single quotes, with control characters escaped and long text cut.
/// Call it as `text::quoted`, or a `std::string` argument finds `std::quoted`.
std::string quoted(std::string_view text);

/// For messages: "'a', 'b', 'c'". A long list is cut.
std::string quoted_list(const std::vector<std::string>& items);

}  // namespace tactus::text
