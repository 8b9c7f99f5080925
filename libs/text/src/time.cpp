#include <array>
#include <cmath>

#include <fmt/format.h>

#include <tactus/text/error.hpp>
#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/time.hpp>
#include <tactus/text/units.hpp>

namespace tactus::text {
namespace {

using std::chrono::nanoseconds;
using namespace std::chrono_literals;

constexpr std::uint64_t second = 1'000'000'000;

std::uint64_t magnitude(nanoseconds time) {
  const auto bits = static_cast<std::uint64_t>(time.count());
  return time < 0ns ? 0 - bits : bits;
}

std::string format_magnitude(std::uint64_t ns) {
  // Each bound is where three digits would round up to the next unit.
  const auto value = static_cast<double>(ns);
  if (ns == 0) return "0 s";
  if (ns < 1000) return fmt::format("{} ns", ns);
  if (ns < 999'500) return fmt::format("{:.3g} \u00B5s", value / 1e3);
  if (ns < 999'500'000) return fmt::format("{:.3g} ms", value / 1e6);
  if (ns < 59'950'000'000) return fmt::format("{:.3g} s", value / 1e9);

  const auto in_two_units = [](std::uint64_t count, const char* large, const char* small) {
    if (count % 60 == 0) return fmt::format("{} {}", count / 60, large);
    return fmt::format("{} {} {} {}", count / 60, large, count % 60, small);
  };
  const std::uint64_t seconds = (ns + second / 2) / second;
  if (seconds < 3600) return in_two_units(seconds, "min", "s");
  return in_two_units((seconds + 30) / 60, "h", "min");
}

}  // namespace

std::optional<nanoseconds> parse_time_unit(std::string_view unit) {
  const auto convert = find_conversion(unit, "ns");
  if (!convert) return std::nullopt;
  for (const nanoseconds known : std::array<nanoseconds, 6>{1ns, 1us, 1ms, 1s, 1min, 1h}) {
    if (std::abs((*convert)(1) / static_cast<double>(known.count()) - 1) < 1e-9) return known;
  }
  return std::nullopt;
}

nanoseconds parse_duration(std::string_view text) {
  const auto refuse = [text](const char* why) { return Error(text::quoted(text) + why); };
  constexpr const char* no_duration = " is not a duration; write it like 20 ms, 1.5 s or 2 min";
  if (text.find_first_of("0123456789") == std::string_view::npos) throw refuse(no_duration);

  Quantity part = split_quantity(text);
  if (part.unit.empty()) part.unit = "s";
  const bool negative = part.number.starts_with('-');
  std::int64_t total = 0;
  for (nanoseconds larger = nanoseconds::max();;) {
    const std::size_t next = part.unit.find_first_of("0123456789");
    const auto unit = parse_time_unit(std::string_view{part.unit}.substr(0, next));
    if (!unit || *unit >= larger) throw refuse(no_duration);
    const auto count = parse_scaled(part.number, unit->count());
    if (!count || __builtin_add_overflow(total, *count, &total)) {
      throw refuse(" is too long; the limit is 292 years");
    }
    if (next == std::string::npos) return nanoseconds{total};
    part = split_quantity((negative ? "-" : "") + part.unit.substr(next));
    larger = *unit;
  }
}

std::string format_duration(nanoseconds duration) {
  return (duration < 0ns ? "-" : "") + format_magnitude(magnitude(duration));
}

void append_time(std::string& out, nanoseconds time, nanoseconds unit) {
  const std::uint64_t one = magnitude(unit);
  if (time < 0ns) out += '-';
  const fmt::format_int whole{magnitude(time) / one};
  out.append(whole.data(), whole.size());
  if (magnitude(time) % one == 0) return;

  // The leading 1 keeps the fraction's leading zeros.
  const fmt::format_int fraction{one + magnitude(time) % one};
  const std::string_view digits{fraction.data() + 1, fraction.size() - 1};
  out += '.';
  out += digits.substr(0, digits.find_last_not_of('0') + 1);
}

std::string format_seconds(nanoseconds time) {
  std::string result;
  append_time(result, time);
  return result;
}

}  // namespace tactus::text
