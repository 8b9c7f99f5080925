#include "lane_fit.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "least_squares.hpp"

namespace tactus::vision {
namespace {

// In metres.
constexpr double narrowest_lane = 2.5;
constexpr double widest_lane = 4.5;
constexpr double farthest_aside = 3.8;
constexpr double line_tolerance = 0.15;
constexpr double usual_residual = 0.05;
constexpr double line_spacing = 0.5;
constexpr double seam_reach = 1.5;

/// That of one clear dash of 3 m, 20 m ahead.
constexpr double least_evidence = 0.14;
constexpr double least_weight = least_evidence / 2;
/// The ratio of the distances of a line's ends. Less paint leaves its direction open.
constexpr double least_extent = 1.3;
/// The `down` that each line must reach, 25 m from a car, for its near end to be trusted.
constexpr double least_nearness = 0.05;
/// What has less than this share of its neighbour's boldness is a seam or a tyre track.
constexpr double seam_boldness = 0.3;
/// Texture lines up by chance, but then it fills the lane too. Relative to the weaker line.
constexpr double most_clutter = 1.5;

// What holds the horizon and the bend to 0 where the paint says little about them.
constexpr double horizon_stiffness = 0.004;
constexpr double bend_stiffness = 0.4;

class LaneFitter {
public:
  LaneFitter(std::span<const Stroke> strokes, double height) : strokes_(strokes), height_(height) {}

  std::optional<LaneFit> fit() const {
    std::optional<LaneFit> lane = innermost(search_course(strokes_, farthest_aside / height_));
    if (!lane) return std::nullopt;
    for (int round = 0; round < 10; ++round) refine(*lane);
    return is_credible(*lane) ? lane : std::nullopt;
  }

private:
  /// Without those that are far duller than the rest: a seam would draw the line to itself.
  std::vector<Stroke> strokes_on(const Course& course, double line) const {
    std::vector<Stroke> found;
    double boldest = 0;
    for (const Stroke& stroke : strokes_) {
      const std::optional<double> aside = course.aside(stroke);
      if (!aside || std::abs(*aside - line) * height_ >= line_tolerance) continue;
      found.push_back(stroke);
      boldest = std::max(boldest, stroke.boldness());
    }
    std::erase_if(found, [&](const Stroke& s) { return s.boldness() < seam_boldness * boldest; });
    return found;
  }

  Marking marking_at(const Course& course, double line) const {
    Marking marking{.aside = line, .farthest = HUGE_VAL};
    for (const Stroke& stroke : strokes_on(course, line)) {
      marking.weight += stroke.weight;
      marking.length += stroke.length;
      marking.evidence += stroke.evidence;
      marking.farthest = std::min(marking.farthest, stroke.far.down);
      marking.nearest = std::max(marking.nearest, stroke.near.down);
    }
    return marking;
  }

  static bool is_line(const Marking& marking) {
    return marking.evidence >= least_evidence && marking.weight >= least_weight &&
           marking.nearest >= least_nearness && marking.nearest >= least_extent * marking.farthest;
  }

  bool is_lane(const Marking& left, const Marking& right) const {
    const double width = (right.aside - left.aside) * height_;
    return left.aside < 0 && right.aside > 0 && width >= narrowest_lane && width <= widest_lane;
  }

  /// Each painted line once, where it has the most weight.
  std::vector<Marking> markings(const Course& course) const {
    std::vector<Marking> candidates;
    for (const Stroke& stroke : strokes_) {
      if (const auto aside = course.aside(stroke)) candidates.push_back(marking_at(course, *aside));
    }
    std::vector<Marking> lines;
    std::erase_if(candidates, [](const Marking& marking) { return !is_line(marking); });
    while (!candidates.empty()) {
      const Marking best = *std::ranges::max_element(candidates, {}, &Marking::weight);
      lines.push_back(best);
      std::erase_if(candidates, [&](const Marking& other) {
        return std::abs(other.aside - best.aside) * height_ < line_spacing;
      });
    }
    std::vector<Marking> painted;
    std::ranges::copy_if(lines, std::back_inserter(painted), [&](const Marking& line) {
      return std::ranges::none_of(lines, [&](const Marking& other) {
        return std::abs(other.aside - line.aside) * height_ < seam_reach &&
               line.boldness() < seam_boldness * other.boldness();
      });
    });
    return painted;
  }

  /// The narrowest lane and not the boldest, or a kerb would win over the dashes beside it.
  std::optional<LaneFit> innermost(const Course& course) const {
    const std::vector<Marking> lines = markings(course);
    std::optional<LaneFit> lane;
    double least_width = HUGE_VAL;
    for (const Marking& left : lines) {
      for (const Marking& right : lines) {
        if (!is_lane(left, right) || right.aside - left.aside >= least_width) continue;
        lane = LaneFit{course, {left, right}};
        least_width = right.aside - left.aside;
      }
    }
    return lane;
  }

  /// One Gauss-Newton step with Cauchy weights, on the strokes that now lie on the two lines.
  void refine(LaneFit& lane) const {
    Course& course = lane.course;
    LeastSquares<5> problem;  // Changes of the heading, the horizon, the bend and each side.
    problem.add({0, 1, 0, 0, 0}, -course.horizon, horizon_stiffness);
    problem.add({0, 0, 1, 0, 0}, -course.bend, bend_stiffness);
    for (std::size_t side = 0; side < 2; ++side) {
      const double aside = lane.sides[side].aside;
      for (const Stroke& stroke : strokes_on(course, aside)) {
        for (const Sight& end : {stroke.far, stroke.near}) {
          const double down = end.down - course.horizon;
          std::array<double, 5> slopes{1, course.bend / (down * down) - aside, 1 / down};
          slopes[3 + side] = down;
          const double residual = end.right - course.right(aside, end.down);
          const double surprise = residual / down * height_ / usual_residual;
          problem.add(slopes, residual, stroke.weight / (1 + surprise * surprise));
        }
      }
    }
    if (const auto change = problem.solve()) {
      const auto [heading, horizon, bend, left, right] = *change;
      course = {course.heading + heading, course.horizon + horizon, course.bend + bend};
      lane.sides[0].aside += left;
      lane.sides[1].aside += right;
    }
    for (Marking& side : lane.sides) side = marking_at(course, side.aside);
  }

  /// The evidence of all strokes between the lines, whichever way they point.
  double clutter(const LaneFit& lane) const {
    const double margin = 2 * line_tolerance / height_;
    double sum = 0;
    for (const Stroke& stroke : strokes_) {
      const auto [right, down] = stroke.near;
      // Only as near as both the road and its paint are seen: below that may be the bonnet.
      if (down > std::max(lane.sides[0].nearest, lane.sides[1].nearest)) continue;
      if (down < least_nearness) continue;
      if (right > lane.course.right(lane.sides[0].aside + margin, down) &&
          right < lane.course.right(lane.sides[1].aside - margin, down)) {
        sum += stroke.evidence;
      }
    }
    return sum;
  }

  bool is_credible(const LaneFit& lane) const {
    const auto& [left, right] = lane.sides;
    // Lines that meet far from the horizon are not parallel on the ground.
    return is_line(left) && is_line(right) && is_lane(left, right) &&
           std::abs(lane.course.horizon) <= 1.25 * horizon_slack &&
           clutter(lane) <= most_clutter * std::min(left.evidence, right.evidence);
  }

  std::span<const Stroke> strokes_;
  double height_;
};

}  // namespace

std::optional<LaneFit> fit_lane(std::span<const Stroke> strokes, double height) {
  return LaneFitter{strokes, height}.fit();
}

}  // namespace tactus::vision
