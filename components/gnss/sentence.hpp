#pragma once

#include <tactus/types/vehicle.hpp>

namespace tactus::gnss {

/// What one NMEA sentence says. A field that is empty or makes no sense is unknown.
struct Sentence {
  /// In order of trust: where two state the same thing, the earlier one counts.
  enum Kind : std::uint8_t { gga, rmc, vtg, gst, gsa, hdt, zda, kind_count };

  Kind kind = gga;
  std::optional<Duration> time_of_day{};
  Duration resolution{};      ///< Of that time, by its decimals.
  bool stands_in = false;     ///< It is a GNS, which some receivers send in place of GGA.
  std::optional<Time> day{};  ///< Its midnight, since 1970.
  GnssFix values{};  ///< In GGA and RMC, `quality` is `none` without a position, and `unstated` if
                     ///< the GGA is empty.
};

/// `body` lies between `$` and `*`. Nothing for other kinds of sentence.
std::optional<Sentence> parse_sentence(std::string_view body);

}  // namespace tactus::gnss
