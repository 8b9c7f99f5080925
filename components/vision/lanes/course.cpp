#include "course.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace tactus::vision {
namespace {

/// Nearer to the horizon than this, all lines run together.
constexpr double least_down = 0.025;
/// How far a stroke's end may be turned from the road: by blur, which costs a flat line more
/// columns than a steep one, and by a share of the stroke's height.
constexpr double blur = 0.001;
constexpr double slope_tolerance = 0.25;

// The grid, to either side of 0. Half a step moves paint at 25 m by about half a bin.
constexpr int heading_steps = 36;
constexpr double heading_step = 0.005;
constexpr int horizon_steps = 5;
constexpr int bend_steps = 9;
constexpr double bend_step = 0.0004;
constexpr std::size_t bins_a_side = 32;

/// A product, so that a solid line on one side cannot make up for none on the other.
double alignment(const Course& course, std::span<const Stroke> strokes, double reach) {
  std::array<std::array<double, bins_a_side + 1>, 2> sides{};
  for (const Stroke& stroke : strokes) {
    const std::optional<double> aside = course.aside(stroke);
    if (!aside || std::abs(*aside) >= reach) continue;
    const double place = std::abs(*aside) / reach * bins_a_side;
    const auto bin = static_cast<std::size_t>(place);
    const double share = place - static_cast<double>(bin);
    auto& votes = sides[*aside > 0 ? 1 : 0];
    votes[bin] += stroke.weight * (1 - share);
    votes[bin + 1] += stroke.weight * share;
  }
  double product = 1;
  for (const auto& votes : sides) {
    double best = 0;
    for (std::size_t bin = 0; bin < bins_a_side; ++bin) {
      best = std::max(best, votes[bin] + votes[bin + 1]);
    }
    product *= best;
  }
  return product;
}

}  // namespace

std::optional<double> Course::aside(const Stroke& stroke) const {
  const double far = stroke.far.down - horizon;
  const double near = stroke.near.down - horizon;
  if (far < least_down) return std::nullopt;
  const double far_right = stroke.far.right - heading - bend / far;
  const double near_right = stroke.near.right - heading - bend / near;
  const double line = (far_right + near_right) / (far + near);
  const double turn = near_right - far_right - line * (near - far);
  const double tolerance = blur * (1 + std::abs(line)) + slope_tolerance * (near - far);
  if (std::abs(turn) > tolerance) return std::nullopt;
  return line;
}

Course search_course(std::span<const Stroke> strokes, double reach) {
  Course best;
  double best_score = 0;
  for (int bend = -bend_steps; bend <= bend_steps; ++bend) {
    for (int horizon = -horizon_steps; horizon <= horizon_steps; ++horizon) {
      // Between courses that explain the paint alike, the plainer one wins.
      const double prior = 1 - 0.02 * (std::abs(bend) + std::abs(horizon));
      for (int heading = -heading_steps; heading <= heading_steps; ++heading) {
        const Course course{heading * heading_step, horizon * horizon_slack / horizon_steps,
                            bend * bend_step};
        const double score = prior * alignment(course, strokes, reach);
        if (score <= best_score) continue;
        best = course;
        best_score = score;
      }
    }
  }
  return best;
}

}  // namespace tactus::vision
