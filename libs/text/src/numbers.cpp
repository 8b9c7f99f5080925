#include <algorithm>
#include <charconv>
#include <limits>

#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>

namespace tactus::text {
namespace {

bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// Removes the sign, and tells whether it was a minus. Word processors turn that into a dash.
bool take_sign(std::string_view& text) {
  if (take(text, "-") || take(text, "\u2212") || take(text, "\u2013")) return true;
  take(text, "+");
  return false;
}

std::string_view take_digits(std::string_view& text) {
  const auto digits = text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

/// Reads all of `text` as an exponent, which may be absent.
std::optional<std::int64_t> exponent_of(std::string_view text) {
  if (text.empty()) return 0;
  if (!take(text, "e") && !take(text, "E")) return std::nullopt;
  const bool negative = take_sign(text);
  const std::string_view digits = take_digits(text);
  if (digits.empty() || digits.size() > 4 || !text.empty()) return std::nullopt;
  std::int64_t value = 0;
  for (const char digit : digits) value = value * 10 + (digit - '0');
  return negative ? -value : value;
}

template <class T, class... Format>
std::optional<T> convert_all(std::string_view text, Format... format) {
  T value{};
  const char* first = std::to_address(text.begin());
  const auto [end, error] = std::from_chars(first, first + text.size(), value, format...);
  if (error != std::errc{} || end != first + text.size()) return std::nullopt;
  return value;
}

template <class T>
std::optional<T> parse_floating(std::string_view text) {
  if (const auto value = convert_all<T>(text)) return value;
  text = trim(text);
  const bool negative = take_sign(text);
  if (text.starts_with('-')) return std::nullopt;
  const auto value = convert_all<T>(text);
  return value && negative ? -*value : value;
}

struct Whole {
  bool negative = false;
  std::uint64_t magnitude = 0;
  bool exact = true;
};

bool multiply_add(std::uint64_t& value, std::uint64_t factor, std::uint64_t addend) {
  return !__builtin_mul_overflow(value, factor, &value) &&
         !__builtin_add_overflow(value, addend, &value);
}

/// The number times `factor` times ten to the `power`, rounded half away from zero.
std::optional<Whole> scale(std::string_view text, std::uint64_t factor, std::int64_t power) {
  text = trim(text);
  Whole result{.negative = take_sign(text)};
  const std::string_view before = take_digits(text);
  const std::string_view after = take(text, ".") ? take_digits(text) : std::string_view{};
  const auto exponent = exponent_of(text);
  const std::int64_t count = std::ssize(before) + std::ssize(after);
  if (!exponent || count == 0) return std::nullopt;

  const auto digit = [&](std::int64_t i) -> std::uint64_t {
    if (i < 0 || i >= count) return 0;
    return (i < std::ssize(before) ? before[i] : after[i - std::ssize(before)]) - '0';
  };
  const std::int64_t point = std::ssize(before) + *exponent + power;
  for (std::int64_t i = 0; i < point; ++i) {
    if (!multiply_add(result.magnitude, 10, digit(i))) return std::nullopt;
  }
  // Long multiplication of the fraction, from its last digit up.
  std::uint64_t carry = 0;
  std::uint64_t tenths = 0;
  for (std::int64_t i = count - 1; i >= point; --i) {
    const std::uint64_t product = digit(i) * factor + carry;
    tenths = product % 10;
    carry = product / 10;
    result.exact = result.exact && tenths == 0;
  }
  if (!multiply_add(result.magnitude, factor, carry + (tenths >= 5 ? 1 : 0))) return std::nullopt;
  return result;
}

std::optional<Whole> parse_whole(std::string_view text) {
  std::string_view rest = trim(text);
  const bool negative = take_sign(rest);
  if (take(rest, "0x") || take(rest, "0X")) {
    const auto magnitude = convert_all<std::uint64_t>(rest, 16);
    if (!magnitude) return std::nullopt;
    return Whole{negative, *magnitude};
  }
  const auto whole = scale(text, 1, 0);
  return whole && whole->exact ? whole : std::nullopt;
}

std::optional<std::int64_t> to_signed(const std::optional<Whole>& whole) {
  constexpr std::uint64_t max = std::numeric_limits<std::int64_t>::max();
  if (!whole || whole->magnitude > max + (whole->negative ? 1 : 0)) return std::nullopt;
  return static_cast<std::int64_t>(whole->negative ? 0 - whole->magnitude : whole->magnitude);
}

/// Removes a mark from between digits. All spaces count as ' ', all apostrophes as '\''.
char take_mark(std::string_view& text) {
  if (take(text, ".")) return '.';
  if (take(text, ",")) return ',';
  if (take(text, "'") || take(text, "\u2019")) return '\'';
  const std::size_t space = leading_space(text);
  text.remove_prefix(space);
  return space != 0 ? ' ' : '\0';
}

}  // namespace

std::optional<double> parse_real(std::string_view text) { return parse_floating<double>(text); }
std::optional<float> parse_float(std::string_view text) { return parse_floating<float>(text); }

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return to_signed(parse_whole(text));
}

std::optional<std::uint64_t> parse_unsigned(std::string_view text) {
  const auto whole = parse_whole(text);
  if (!whole || (whole->negative && whole->magnitude != 0)) return std::nullopt;
  return whole->magnitude;
}

std::optional<bool> parse_bool(std::string_view text) {
  const auto is = [word = trim(text)](std::string_view b) { return equal_ignoring_case(word, b); };
  if (is("1") || is("true") || is("yes") || is("on")) return true;
  if (is("0") || is("false") || is("no") || is("off")) return false;
  return std::nullopt;
}

std::optional<std::int64_t> parse_scaled(std::string_view text, std::int64_t factor) {
  std::int64_t power = 0;
  for (; factor >= 10 && factor % 10 == 0; factor /= 10) ++power;
  return to_signed(scale(text, factor, power));
}

std::optional<Notation> notation_of(std::string_view number) {
  number = trim(number);
  take_sign(number);
  const std::string_view first = take_digits(number);
  const bool may_group = !first.empty() && first.size() <= 3 && first[0] != '0';

  Notation notation;
  std::size_t groups = 0;
  bool has_digits = !first.empty();
  while (const char mark = take_mark(number)) {
    const std::size_t digits = take_digits(number).size();
    has_digits = has_digits || digits != 0;
    if (notation.decimal != 0) return std::nullopt;
    if (may_group && digits == 3 && (groups == 0 || mark == notation.grouping)) {
      notation.grouping = mark;
      ++groups;
    } else if ((mark == '.' || mark == ',') && mark != notation.grouping) {
      notation.decimal = mark;
    } else {
      return std::nullopt;
    }
  }
  if (!has_digits || !exponent_of(number)) return std::nullopt;

  const char mark = notation.grouping;
  if (groups == 1 && notation.decimal == 0 && (mark == '.' || mark == ',')) {
    // Nobody groups thousands in front of an exponent.
    return number.empty() ? Notation{.doubtful = mark} : Notation{.decimal = mark};
  }
  return notation;
}

std::string_view standard_number(std::string_view number, char decimal_mark, std::string& buffer) {
  number = trim(number);
  buffer.clear();
  while (!number.empty()) {
    if (take_sign(number)) {
      buffer += '-';
    } else if (const char mark = take_mark(number)) {
      if (mark == decimal_mark) buffer += '.';
    } else if (!number.empty()) {
      buffer += number.front();
      number.remove_prefix(1);
    }
  }
  return buffer;
}

}  // namespace tactus::text
