#include "time_grid.hpp"

namespace tactus::core {
namespace {

__extension__ using Wide = __int128;

Wide divide_down(Wide dividend, Wide divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

}  // namespace

// A rate such as 1/3 Hz is exact as a period, and one such as 29.97 Hz as a count of nanohertz.
TimeGrid::TimeGrid(double hertz) {
  const double period = 1e9 / hertz;
  const bool whole = std::abs(period - std::round(period)) <= period * 1e-15;
  periods_ = whole ? 1 : std::llround(hertz * 1e9);
  nanoseconds_ = whole ? std::llround(period) : 1'000'000'000'000'000'000;
}

// Everything is doubled, so that the half nanosecond of rounding is a whole number.
Time TimeGrid::at_or_after(Time time) const {
  const Wide periods = periods_;
  const Wide nanoseconds = nanoseconds_;
  const Wide index = -divide_down(periods - 2 * periods * time.count(), 2 * nanoseconds);
  const Wide point = divide_down(2 * index * nanoseconds + periods, 2 * periods);
  return point < forever.count() ? Time{static_cast<Time::rep>(point)} : forever;
}

}  // namespace tactus::core
