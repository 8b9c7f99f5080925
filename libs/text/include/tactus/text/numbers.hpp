#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// The parsers take the whole text or nothing, whatever the locale. They allow spaces around the
// number, a plus sign and the Unicode minus. The decimal mark is the point: see `standard_number`.
namespace tactus::text {

/// Also `nan` and `inf`. Nothing for a number that the type cannot hold.
std::optional<double> parse_real(std::string_view text);
std::optional<float> parse_float(std::string_view text);

/// Also `0x1F`, and any notation whose value is whole: `1e6`, `500.0`.
std::optional<std::int64_t> parse_integer(std::string_view text);
std::optional<std::uint64_t> parse_unsigned(std::string_view text);

/// `true`, `yes`, `on`, `1` and their opposites, in any case.
std::optional<bool> parse_bool(std::string_view text);

/// The number times `factor`, rounded to the nearest whole, with no detour through a double.
/// `factor` is a power of ten times at most 1000.
std::optional<std::int64_t> parse_scaled(std::string_view text, std::int64_t factor);

/// What the points and commas of a number say about how it was written.
struct Notation {
  char decimal = 0;   ///< The decimal mark, if it has one for certain.
  char grouping = 0;  ///< The mark between thousands, if it has one for certain.
  char doubtful = 0;  ///< A mark that may be either, as in 1,234 and 1.234.
};

/// Nothing if the text is no number in any notation.
std::optional<Notation> notation_of(std::string_view number);

/// Rewrites `1.234,5` or `1 234.5` as `1234.5`, in `buffer`. Needs a text that has a notation.
std::string_view standard_number(std::string_view number, char decimal_mark, std::string& buffer);

}  // namespace tactus::text
