#include "road_picture.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <vector>

namespace tactus::sim {
namespace {

constexpr double sky = 190;
constexpr double verge = 60;
constexpr double asphalt = 90;
constexpr double paint = 225;
constexpr double line_width = 0.15;
constexpr double shoulder = 0.8;
// In points of the lane, which are about a metre apart.
constexpr double dash_period = 9;
constexpr double dash_length = 4.5;

/// Where the lane's centre crosses a row of the image.
struct Crossing {
  double left;
  double stretch;  ///< By how much the row cuts the road at a slant.
  double index;    ///< Of the lane's points, with a fraction.
};

/// Walks along the lane, for distances that do not decrease. Past its end, the road runs straight.
class LaneWalk {
public:
  LaneWalk(const Pose& pose, std::span<const PathPoint> lane, std::size_t nearest)
      : pose_(pose), lane_(lane), index_(nearest) {}

  std::optional<Crossing> at(double ahead) {
    for (;; ++index_) {
      const Local from = seen_from(pose_, lane_[index_].position);
      const Local to = seen_from(pose_, lane_[index_ + 1].position);
      if (!(to.ahead > from.ahead)) return std::nullopt;  // The road has turned out of view.
      if (to.ahead < ahead && index_ + 2 < lane_.size()) continue;
      const double run = to.ahead - from.ahead;
      const double part = (ahead - from.ahead) / run;
      return Crossing{std::lerp(from.left, to.left, part),
                      std::hypot(run, to.left - from.left) / run,
                      static_cast<double>(index_) + part};
    }
  }

private:
  const Pose& pose_;
  std::span<const PathPoint> lane_;
  std::size_t index_;
};

/// Pixel `i` spans `i` to `i + 1`, and takes the shade by the share of it that is covered.
void cover(std::vector<double>& row, double from, double to, double shade) {
  const auto size = static_cast<double>(row.size());
  from = std::clamp(from, 0.0, size);
  to = std::clamp(to, 0.0, size);
  if (!(from < to)) return;
  for (auto i = static_cast<std::size_t>(from); static_cast<double>(i) < to; ++i) {
    const auto edge = static_cast<double>(i);
    row[i] = std::lerp(row[i], shade, std::min(to, edge + 1) - std::max(from, edge));
  }
}

void draw_row(std::vector<double>& row, const Crossing& centre, double pixels_a_metre,
              double lane_width) {
  const auto column = [&](double left) {
    return static_cast<double>(row.size()) / 2 -
           (centre.left + left * centre.stretch) * pixels_a_metre;
  };
  const auto line = [&](double left) {
    cover(row, column(left + line_width / 2), column(left - line_width / 2), paint);
  };
  cover(row, column(1.5 * lane_width + shoulder), column(-lane_width / 2 - shoulder), asphalt);
  line(-lane_width / 2);
  line(1.5 * lane_width);
  if (std::fmod(centre.index, dash_period) < dash_length) line(lane_width / 2);
}

}  // namespace

void draw_road(const RoadView& view, const Pose& pose, std::span<const PathPoint> lane,
               std::size_t nearest, std::span<std::uint8_t> grey) {
  const double focal = 0.9 * view.width;
  LaneWalk walk{pose, lane, nearest};
  std::minstd_rand random{view.grain_seed};
  std::vector<double> row(view.width);
  for (std::size_t y = view.height; y-- > 0;) {
    const std::span pixels = grey.subspan(y * view.width, view.width);
    const double down = static_cast<double>(y) - (view.height - 1) / 2.0;
    if (down <= 0) {
      std::ranges::fill(pixels, static_cast<std::uint8_t>(sky));
      continue;
    }
    std::ranges::fill(row, verge);
    const double ahead = focal * view.camera_height / down;
    if (const auto centre = walk.at(ahead)) draw_row(row, *centre, focal / ahead, view.lane_width);
    std::ranges::transform(row, pixels.begin(), [&](double shade) {
      const double noise = view.grain * (static_cast<double>(random() % 256) / 127.5 - 1);
      return static_cast<std::uint8_t>(std::clamp(shade + noise + 0.5, 0.0, 255.0));
    });
  }
}

}  // namespace tactus::sim
