#include "track.hpp"

#include <algorithm>

#include "drawing.hpp"

namespace tactus::studio {
namespace {

/// The square of how far the line would move without `point`. Infinite at a break.
double detour(QPointF before, QPointF point, QPointF after) {
  const QPointF chord = after - before;
  const double length = QPointF::dotProduct(chord, chord);
  const double along = length > 0 ? QPointF::dotProduct(point - before, chord) / length : 0;
  const QPointF off = point - before - std::clamp(along, 0.0, 1.0) * chord;
  return is_finite(off) ? QPointF::dotProduct(off, off) : std::numeric_limits<double>::infinity();
}

}  // namespace

void Track::add(QPointF point) {
  if (!points_.empty()) {
    const QPointF last = points_.back();
    if (is_finite(point) ? point == last : !is_finite(last)) return;
  }
  if (points_.size() == capacity) thin();
  points_.push_back(point);
}

/// Only every second point is a candidate, so that each is judged by neighbours that stay. The
/// lesser half of the candidates goes.
void Track::thin() {
  std::vector<double> detours;
  detours.reserve(capacity / 2);
  for (std::size_t i = 1; i + 1 < points_.size(); i += 2) {
    detours.push_back(detour(points_[i - 1], points_[i], points_[i + 1]));
  }
  std::vector<double> ranked = detours;
  const auto median = ranked.begin() + std::ssize(ranked) / 2;
  std::ranges::nth_element(ranked, median);

  std::size_t kept = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const bool candidate = i % 2 == 1 && i / 2 < detours.size();
    if (!candidate || detours[i / 2] > *median) points_[kept++] = points_[i];
  }
  points_.resize(kept);
}

}  // namespace tactus::studio
