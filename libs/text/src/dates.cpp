#include <algorithm>

#include <tactus/text/error.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/time.hpp>

namespace tactus::text {
namespace {

using namespace std::chrono;

/// Reads from left to right. After a mismatch `matched` stays false, so callers test once.
class Scanner {
public:
  explicit Scanner(std::string_view text) : rest_(trim(text)) {}

  bool matched() const { return matched_ && rest_.empty(); }
  bool at_end() const { return rest_.empty(); }
  std::size_t digits_ahead() const {
    return std::ranges::find_if_not(rest_, is_digit) - rest_.begin();
  }
  void require(bool condition) { matched_ = matched_ && condition; }
  void skip_spaces() { rest_ = trim(rest_); }

  /// The next character if it is one of `these`, else 0.
  char take_one_of(std::string_view these) {
    if (rest_.empty() || these.find(rest_.front()) == std::string_view::npos) return 0;
    const char taken = rest_.front();
    rest_.remove_prefix(1);
    return taken;
  }

  bool take_word(std::string_view word) {
    if (!equal_ignoring_case(rest_.substr(0, word.size()), word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  int take_number(std::size_t min_digits, std::size_t max_digits) {
    const std::size_t digits = std::min(digits_ahead(), max_digits);
    require(digits >= min_digits);
    int value = 0;
    for (const char digit : rest_.substr(0, digits)) value = value * 10 + (digit - '0');
    rest_.remove_prefix(digits);
    return value;
  }

  nanoseconds take_fraction() {
    require(digits_ahead() > 0);
    nanoseconds value{};
    for (nanoseconds weight = 100ms; digits_ahead() > 0; weight /= 10) {
      value += take_number(1, 1) * weight;
    }
    return value;
  }

private:
  std::string_view rest_;
  bool matched_ = true;
};

/// How far the clock is ahead of UTC.
minutes scan_zone(Scanner& in) {
  in.skip_spaces();
  if (in.take_word("Z")) return {};
  if (!in.take_word("UTC")) in.take_word("GMT");
  const char sign = in.take_one_of("+-");
  if (sign == 0) return {};
  const int hour = in.take_number(1, 2);
  const int minute = in.take_one_of(":") != 0 || !in.at_end() ? in.take_number(2, 2) : 0;
  in.require(hour < 24 && minute < 60);
  return (sign == '-' ? -1 : 1) * (hours{hour} + minutes{minute});
}

nanoseconds scan_clock(Scanner& in) {
  int hour = in.take_number(1, 2);
  const bool colons = in.take_one_of(":") != 0;
  const int minute = in.take_number(2, 2);
  const bool has_seconds = colons ? in.take_one_of(":") != 0 : in.digits_ahead() > 0;
  const int second = has_seconds ? in.take_number(2, 2) : 0;
  const nanoseconds fraction = has_seconds && in.take_one_of(".,") != 0 ? in.take_fraction() : 0ns;

  in.skip_spaces();
  if (const bool afternoon = in.take_word("PM"); afternoon || in.take_word("AM")) {
    in.require(hour >= 1 && hour <= 12);
    hour = hour % 12 + (afternoon ? 12 : 0);
  }
  const nanoseconds clock = hours{hour} + minutes{minute} + seconds{second} + fraction;
  in.require((hour < 24 || clock == 24h) && minute < 60 && second <= 60);  // 60: a leap second.
  return clock - scan_zone(in);
}

struct Date {
  int year = 0;
  int month = 0;
  int day = 0;
  bool certain = true;  ///< False if it may be written day first or month first.
};

Date scan_date(Scanner& in) {
  const bool compact = in.digits_ahead() == 8;
  const bool year_first = compact || in.digits_ahead() == 4;
  const int first = in.take_number(1, year_first ? 4 : 2);
  const char mark = in.take_one_of("-/.");
  const int second = in.take_number(1, 2);
  in.require(in.take_one_of("-/.") == mark && compact == (mark == 0));
  const int third = year_first ? in.take_number(1, 2) : in.take_number(2, 4);
  in.require(!compact || !in.at_end());  // Eight digits alone are a number.
  if (year_first) return {first, second, third};
  return {third, second, first, mark == '.' && third >= 1000};
}

}  // namespace

std::optional<nanoseconds> parse_date_time(std::string_view text) {
  Scanner in{text};
  const Date written = scan_date(in);
  nanoseconds clock{};
  if (!in.at_end()) {
    in.require(in.take_one_of("Tt _,") != 0);
    in.skip_spaces();
    clock = scan_clock(in);
  }
  if (!in.matched()) return std::nullopt;

  if (!written.certain) {
    throw Error(text::quoted(text) +
                " is in a form that may put the day or the month first; write dates as 2024-12-31");
  }
  const year_month_day date = year{written.year} / written.month / written.day;
  if (!date.ok()) throw Error(text::quoted(text) + " is a date that does not exist");
  if (written.year < 1678 || written.year > 2261) {
    throw Error(text::quoted(text) + " is outside the years 1678 to 2261");
  }
  return sys_days{date}.time_since_epoch() + clock;
}

std::optional<nanoseconds> parse_time_of_day(std::string_view text) {
  if (std::ranges::count(text, ':') < 2) return std::nullopt;  // 12:30 may be minutes and seconds.
  Scanner in{text};
  const nanoseconds clock = scan_clock(in);
  return in.matched() ? std::optional{clock} : std::nullopt;
}

}  // namespace tactus::text
