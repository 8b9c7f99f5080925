#include "track.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "support/scratch.hpp"

namespace test {
namespace {

/// By the radii of WGS-84, for places that are close together.
double distance(const Place& a, const Place& b) {
  constexpr double radian = std::numbers::pi / 180;
  constexpr double eccentricity_squared = 0.00669438;
  const double w = 1 - eccentricity_squared * std::pow(std::sin(a.lat * radian), 2);
  const double radius = 6378137 / std::sqrt(w);
  return radius * radian *
         std::hypot((a.lon - b.lon) * std::cos(a.lat * radian),
                    (a.lat - b.lat) * (1 - eccentricity_squared) / w);
}

}  // namespace

Track read_track(const std::filesystem::path& file) {
  const std::vector<std::string> lines = split(read_file(file));
  if (!lines.at(0).starts_with("time_s,lat_deg,lon_deg")) throw std::runtime_error(lines[0]);
  Track track;
  for (auto line = lines.begin() + 1; line != lines.end() && !line->empty(); ++line) {
    const std::vector<std::string> cells = split(*line, ',');
    track.push_back({std::stod(cells.at(0)), std::stod(cells.at(1)), std::stod(cells.at(2))});
  }
  return track;
}

Table read_table(const std::filesystem::path& file) {
  const std::vector<std::string> lines = split(read_file(file));
  Table table;
  for (auto line = lines.begin() + 1; line != lines.end() && !line->empty(); ++line) {
    std::vector<double>& row = table.emplace_back();
    for (const std::string& cell : split(*line, ',')) {
      row.push_back(cell.empty() ? NAN : std::stod(cell));
    }
  }
  return table;
}

Errors compare(const Track& track, const Track& reference, double from) {
  Errors errors;
  double count = 0;
  for (const Place& truth : reference) {
    const auto after = std::ranges::upper_bound(track, truth.time, {}, &Place::time);
    if (truth.time < from || after == track.begin() || after == track.end()) continue;
    const Place& before = *std::prev(after);
    const double part = (truth.time - before.time) / (after->time - before.time);
    const double error = distance(truth, {truth.time, std::lerp(before.lat, after->lat, part),
                                          std::lerp(before.lon, after->lon, part)});
    errors.rmse += error * error;
    errors.worst = std::max(errors.worst, error);
    ++count;
  }
  errors.rmse = std::sqrt(errors.rmse / count);
  return errors;
}

double longest_step(const Track& track) {
  double longest = 0;
  for (std::size_t i = 1; i < track.size(); ++i)
    longest = std::max(longest, track[i].time - track[i - 1].time);
  return longest;
}

}  // namespace test
