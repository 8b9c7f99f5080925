#pragma once

#include <filesystem>
#include <vector>

namespace test {

struct Place {
  double time;
  double lat;
  double lon;
};

using Track = std::vector<Place>;

/// From a CSV file that begins with the columns time_s, lat_deg and lon_deg.
Track read_track(const std::filesystem::path& file);

using Table = std::vector<std::vector<double>>;

/// The rows below the header of a CSV file. An empty cell is NaN.
Table read_table(const std::filesystem::path& file);

struct Errors {
  double rmse = 0;
  double worst = 0;
};

/// On the ground, at each time of `reference` from `from` on that `track` spans.
Errors compare(const Track& track, const Track& reference, double from = 0);

double longest_step(const Track& track);

}  // namespace test
