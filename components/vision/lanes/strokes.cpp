#include "strokes.hpp"

#include <algorithm>
#include <cmath>

#include "paint.hpp"
#include "straight_fit.hpp"

namespace tactus::vision {
namespace {

/// The highest row that is read, in focal lengths below the horizon: 40 m from a car.
constexpr double farthest_down = 0.03;
/// More rows than this to a focal length cost time and tell nothing new.
constexpr double rows_per_focal_length = 1000;
/// Columns for each row. What is flatter lies too far aside to bound the lane.
constexpr double flattest_slope = 3.5;
/// Metres that the middle of worn paint strays.
constexpr double raggedness = 0.025;
/// That of white paint on pale concrete. More is no better evidence of a line.
constexpr double clear_contrast = 0.4;
/// That of white paint on asphalt. More comes from lamps and chrome.
constexpr double full_contrast = 1.5;

// A stroke's length, in rows that were read and as a share of its distance.
constexpr std::size_t least_rows = 3;
constexpr double least_span = 0.03;
constexpr double usual_span = 0.1;

/// Marks that follow one another from row to row, downwards.
struct Trail {
  std::vector<Pixel> pixels;
  std::vector<PaintMark> marks;
};

/// A stroke that is yet to be weighed against the others.
struct Streak {
  Stroke stroke;
  double contrast = 0;
  double level = 0;
};

/// The quality of the image's best paint: that which a fifth of the evidence reaches.
double best_paint(std::vector<Streak> streaks, double Streak::* quality) {
  std::ranges::sort(streaks, std::greater{}, quality);
  double rest = 0;
  for (const Streak& streak : streaks) rest += streak.stroke.evidence / 5;
  for (const Streak& streak : streaks) {
    rest -= streak.stroke.evidence;
    if (rest <= 0) return streak.*quality;
  }
  return 1;
}

/// Paint in a shadow keeps its contrast, and on pale concrete its brightness. A seam has neither.
std::vector<Stroke> weighed(const std::vector<Streak>& streaks) {
  const double white = std::max(best_paint(streaks, &Streak::level), 1.0);
  const double stark = std::min(best_paint(streaks, &Streak::contrast), full_contrast);
  std::vector<Stroke> strokes;
  for (auto [stroke, contrast, level] : streaks) {
    const double brilliance = std::min(1.0, std::max(contrast / stark, level / white));
    stroke.weight = stroke.evidence * std::pow(brilliance, 3);
    strokes.push_back(stroke);
  }
  return strokes;
}

class StrokeTracer {
public:
  explicit StrokeTracer(const RoadCamera& camera)
      : camera_(camera),
        step_(std::clamp<double>(std::round(camera.lens().fy / rows_per_focal_length), 1,
                                 max_side)) {}

  std::vector<Stroke> trace(const View& image) && {
    PaintScanner scanner;
    const double top = std::ceil(camera_.horizon() + farthest_down * camera_.lens().fy);
    const auto first = static_cast<std::uint32_t>(std::clamp<double>(top, 0, max_side));
    for (auto row = first; row < image.head.height; row += static_cast<std::uint32_t>(step_)) {
      extend(scanner.scan(image, row, metre(row)), row);
    }
    extend({}, image.head.height);
    return weighed(streaks_);
  }

private:
  double below_horizon(double row) const { return row - camera_.horizon(); }
  double metre(double row) const {
    return below_horizon(row) * camera_.lens().fx / camera_.lens().fy / camera_.height();
  }

  /// Each trail takes the nearest mark, or ends. Marks that are left over begin new ones.
  void extend(std::vector<PaintMark> marks, double row) {
    const double reach = flattest_slope * step_ + raggedness * metre(row);
    std::vector<Trail> alive;
    const auto append = [&](Trail trail, const PaintMark& mark) {
      trail.pixels.push_back({mark.column, row});
      trail.marks.push_back(mark);
      alive.push_back(std::move(trail));
    };
    for (Trail& trail : trails_) {
      const auto gap = [&](const PaintMark& mark) {
        return std::abs(mark.column - trail.pixels.back().x);
      };
      const auto nearest = std::ranges::min_element(marks, {}, gap);
      if (nearest == marks.end() || gap(*nearest) > reach) {
        cut(trail);
        continue;
      }
      append(std::move(trail), *nearest);
      marks.erase(nearest);
    }
    for (const PaintMark& mark : marks) append({}, mark);
    trails_ = std::move(alive);
  }

  /// Into pieces that are short enough to be straight in a bend.
  void cut(const Trail& trail) {
    const std::size_t count = trail.pixels.size();
    for (std::size_t first = 0; first + least_rows <= count;) {
      const double usual = usual_span * below_horizon(trail.pixels[first].y) / step_;
      std::size_t rows = std::max(least_rows + 1, static_cast<std::size_t>(usual));
      if (first + rows + std::max(least_rows, rows / 2) > count) rows = count - first;
      keep_if_straight(std::span{trail.pixels}.subspan(first, rows),
                       std::span{trail.marks}.subspan(first, rows));
      first += rows;
    }
  }

  void keep_if_straight(std::span<const Pixel> pixels, std::span<const PaintMark> marks) {
    const StraightFit line{pixels};
    const auto rows = static_cast<double>(pixels.size());
    double scatter = 0;
    double length = 0;
    double contrast = 0;
    double level = 0;
    for (std::size_t i = 0; i < pixels.size(); ++i) {
      scatter += std::pow(pixels[i].x - line.at(pixels[i].y).x, 2);
      length += step_ / below_horizon(pixels[i].y);
      contrast += marks[i].contrast / rows;
      level += marks[i].level / rows;
    }
    const double bottom = pixels.back().y;
    if (length < least_span) return;
    if (std::sqrt(scatter / rows) > 0.5 + raggedness * metre(bottom) / 2) return;
    const std::optional<Sight> far = camera_.sight(line.at(pixels.front().y));
    const std::optional<Sight> near = camera_.sight(line.at(bottom));
    if (!far || !near || near->down <= far->down) return;
    const double evidence = length * std::min(1.0, contrast / clear_contrast);
    streaks_.push_back({{*far, *near, length, evidence}, contrast, level});
  }

  const RoadCamera& camera_;
  double step_;
  std::vector<Trail> trails_;
  std::vector<Streak> streaks_;
};

}  // namespace

std::vector<Stroke> find_strokes(const View& image, const RoadCamera& camera) {
  return StrokeTracer{camera}.trace(image);
}

}  // namespace tactus::vision
