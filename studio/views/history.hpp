#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "range.hpp"

namespace tactus::studio {

struct Reading {
  double time;
  double value;  ///< NaN for a gap.
};

/// All that a line through some readings shows of them, if they fall on one column of pixels.
struct Summary {
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  static constexpr double gap = std::numeric_limits<double>::quiet_NaN();

  Reading first{infinity, gap};
  Reading last{-infinity, gap};
  Reading low{0, infinity};
  Reading high{0, -infinity};

  bool empty() const { return first.time > last.time; }
  Range times() const { return {first.time, last.time}; }
  /// Empty if all are gaps.
  Range values() const { return {low.value, high.value}; }

  void add(Reading reading) { add({reading, reading, reading, reading}); }
  void add(const Summary& other) {
    if (other.first.time < first.time) first = other.first;
    if (other.last.time >= last.time) last = other.last;
    if (other.low.value < low.value) low = other.low;
    if (other.high.value > high.value) high = other.high;
  }
};

/// A curve, cut into columns of equal time.
struct Columns {
  Summary before;
  std::vector<Summary> inside;
  Summary after;
};

/// The whole past of one curve, in bounded memory. The latest readings are kept as they are; above
/// them is a pyramid of summaries, each level coarser and reaching further back than the one below.
/// So detail fades with age, but no extreme is ever lost. Times may come in any order.
class History {
public:
  static constexpr std::size_t exact_readings = std::size_t{1} << 18;

  /// Never allocates: address space is reserved from the start. A value that is not finite is a
  /// gap.
  void add(Reading reading);
  void clear();

  /// The cost follows the number of columns, not that of the readings.
  Columns columns(Range times, std::size_t count) const;
  /// Where the curve is now: the greatest of its last few times, which neither jitters with late
  /// readings nor sticks to a stray one from the future. Minus infinity if there is none.
  double present() const;
  Range times() const;
  std::size_t bytes_used() const;

private:
  static constexpr std::size_t fan = 16;
  static constexpr std::size_t depth = 7;

  /// The last `Capacity` items of a numbered sequence.
  template <class T, std::size_t Capacity>
  struct Ring {
    std::vector<T> items;
    std::uint64_t end = 0;

    Ring() { items.reserve(Capacity); }
    std::uint64_t begin() const { return end - items.size(); }
    const T& operator[](std::uint64_t number) const { return items[number % Capacity]; }
    void push(const T& item) {
      if (items.size() < Capacity) {
        items.push_back(item);
      } else {
        items[end % Capacity] = item;
      }
      ++end;
    }
    void clear() {
      items.clear();
      end = 0;
    }
  };

  class Cutter;

  Ring<Reading, exact_readings> readings_;
  /// Item `n` of a level summarizes the items from `n * fan` of the level below.
  std::array<Ring<Summary, exact_readings / fan>, depth> levels_;
};

}  // namespace tactus::studio
