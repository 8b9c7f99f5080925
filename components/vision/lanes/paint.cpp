#include "paint.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::vision {
namespace {

// Metres from the middle of a line: what is surely paint, and where the road beside it is sampled.
constexpr double core_reach = 0.03;
constexpr double verge_from = 0.11;
constexpr double verge_to = 0.25;

/// As a share of the road's brightness.
constexpr double faint_contrast = 0.12;
/// In levels of 255. Less is lost in rounding and compression, however dark the road is.
constexpr double least_step = 4;
/// Paint stands out by this many times the median difference along its row.
constexpr double grain_factor = 4;

/// Means of one channel around a column.
struct Band {
  double core;
  double left;
  double right;

  double road() const { return std::max(left, right); }
  double rise() const { return core - road(); }
};

struct BandShape {
  explicit BandShape(double metre)
      : core(static_cast<int>(std::lround(core_reach * metre))),
        from(std::max(core + 2, static_cast<int>(std::lround(verge_from * metre)))),
        to(std::max(from + 1, static_cast<int>(std::lround(verge_to * metre)))) {}

  /// `sums` hold twice the level.
  Band at(const std::vector<int>& sums, int x) const {
    const auto mean = [&](int first, int last) {
      return (sums.data()[last + 1] - sums.data()[first]) / (2.0 * (last + 1 - first));
    };
    return {mean(x - core, x + core), mean(x - to, x - from), mean(x + from, x + to)};
  }

  int core;
  int from;
  int to;
};

}  // namespace

std::vector<PaintMark> PaintScanner::scan(const View& image, std::uint32_t row, double metre) {
  const int width = static_cast<int>(image.head.width);
  const BandShape shape{std::min<double>(metre, max_side)};
  const int end = width - shape.to;
  if (end <= shape.to) return {};

  brightness_.assign(1, 0);
  yellowness_.assign(1, 0);
  const std::uint8_t* bgr = image.bytes.data() + std::size_t{row} * image.head.stride;
  for (int x = 0; x < width; ++x, bgr += 3) {
    // Without blue, yellow paint is as bright as white.
    brightness_.push_back(brightness_.back() + bgr[1] + bgr[2]);
    yellowness_.push_back(yellowness_.back() + std::max(0, bgr[1] + bgr[2] - 2 * bgr[0]));
  }

  grain_.clear();
  for (int x = shape.to; x < end; x += shape.from) {
    const Band band = shape.at(brightness_, x);
    grain_.push_back(std::abs(band.core - (band.left + band.right) / 2));
  }
  const auto median = grain_.begin() + std::ssize(grain_) / 2;
  std::ranges::nth_element(grain_, median);
  const double noise = std::max(least_step, grain_factor * *median);

  std::vector<PaintMark> marks;
  double mass = 0;
  double moment = 0;
  double peak = 0;
  double level = 0;
  for (int x = shape.to; x < end; ++x) {
    const Band bright = shape.at(brightness_, x);
    const double rise = std::max(bright.rise(), shape.at(yellowness_, x).rise());
    const double excess = rise - std::max(noise, faint_contrast * bright.road());
    if (excess > 0) {
      mass += excess;
      moment += excess * x;
      peak = std::max(peak, rise / std::max(bright.road(), least_step));
      level = std::max(level, bright.core);
    } else if (mass > 0) {
      marks.push_back({moment / mass, peak, level});
      mass = moment = peak = level = 0;
    }
  }
  return marks;
}

}  // namespace tactus::vision
