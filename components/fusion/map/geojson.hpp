#pragma once

#include <filesystem>
#include <vector>

namespace tactus::fusion {

inline constexpr std::size_t max_map_bytes = std::size_t{32} << 20;
inline constexpr std::size_t max_map_points = 1'000'000;
inline constexpr int max_map_nesting = 64;

/// On WGS-84, in degrees.
struct MapPoint {
  double lon;
  double lat;
  double alt;  ///< NaN if the file gives none.
};

struct CentreLines {
  /// Each in the direction of travel. A line that may be driven both ways is here twice.
  std::vector<std::vector<MapPoint>> lines;
  std::size_t other_shapes = 0;  ///< Points and polygons, which are left out.
};

/// Reads the LineStrings and MultiLineStrings of a GeoJSON file (RFC 7946), wherever they are in
/// it. Throws `text::Error`, with the file and the place, at a fault or if there is no line.
CentreLines read_centre_lines(const std::filesystem::path& file);

}  // namespace tactus::fusion
