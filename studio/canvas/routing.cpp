#include "studio/canvas/routing.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::studio {
namespace {

constexpr double bend = 60;  // The room in which a wire moves between its port and its lane.
constexpr double clearance = 10;
constexpr double state_line = 12;
constexpr double lane_gap = 7;

void curve_to(QPainterPath& path, QPointF to) {
  const QPointF from = path.currentPosition();
  const QPointF pull{std::max(std::abs(to.x() - from.x()) / 2, 20.0), 0};
  path.cubicTo(from + pull, to - pull, to);
}

bool crosses(const QPainterPath& curve, const std::vector<QRectF>& boxes) {
  const QPainterPath::Element a = curve.elementAt(0);
  const QPainterPath::Element b = curve.elementAt(1);
  const QPainterPath::Element c = curve.elementAt(2);
  const QPainterPath::Element d = curve.elementAt(3);
  constexpr int steps = 32;
  for (int step = 1; step < steps; ++step) {
    const double t = static_cast<double>(step) / steps;
    const double s = 1 - t;
    const QPointF point = s * s * s * QPointF{a} + 3 * s * s * t * QPointF{b} +
                          3 * s * t * t * QPointF{c} + t * t * t * QPointF{d};
    if (std::ranges::any_of(
            boxes, [&](const QRectF& box) { return box.adjusted(1, -4, -1, 4).contains(point); }))
      return true;
  }
  return false;
}

}  // namespace

QPainterPath curve_between(QPointF from, QPointF to) {
  QPainterPath path{from};
  curve_to(path, to);
  return path;
}

QPainterPath Router::route(QPointF from, QPointF to) {
  const bool backwards = to.x() < from.x() + 10;
  const double left = std::min(from.x(), to.x());
  const double right = std::max(from.x(), to.x());
  std::vector<QRectF> near;
  std::ranges::copy_if(obstacles_, std::back_inserter(near), [&](const QRectF& box) {
    return backwards ? box.right() >= left && box.left() <= right
                     : box.right() > left + 1 && box.left() < right - 1;
  });
  QPainterPath path = curve_between(from, to);
  if (!backwards && (right - left < 2 * bend || !crosses(path, near))) return path;

  path = QPainterPath{from};
  if (backwards) {
    const double y = find_lane(from, left, right, (from.y() + to.y()) / 2 + 1, near);
    const QPointF out{bend * 0.6, 0};
    path.cubicTo(from + out, QPointF{from.x(), y} + out, {from.x(), y});
    path.lineTo(to.x(), y);
    path.cubicTo(QPointF{to.x(), y} - out, to - out, to);
    return path;
  }
  std::erase_if(near, [&](const QRectF& box) {
    return box.right() < left + bend || box.left() > right - bend;
  });
  const double y = find_lane(from, left + bend, right - bend, (from.y() + to.y()) / 2, near);
  curve_to(path, {left + bend, y});
  path.lineTo(right - bend, y);
  curve_to(path, to);
  return path;
}

double Router::find_lane(QPointF source, double left, double right, double wish,
                         const std::vector<QRectF>& near) {
  std::vector<std::pair<double, double>> taken;
  taken.reserve(near.size());
  for (const QRectF& box : near)
    taken.emplace_back(box.top() - clearance, box.bottom() + clearance + state_line - 4);
  for (const Lane& lane : lanes_) {
    if (lane.source != source && lane.right > left && lane.left < right)
      taken.emplace_back(lane.y - lane_gap, lane.y + lane_gap);
  }
  std::ranges::sort(taken);

  // The nearer edge of the run of taken stretches that the wish lies in.
  double y = wish;
  for (auto stretch = taken.begin(); stretch != taken.end();) {
    const double top = stretch->first;
    double bottom = stretch->second;
    for (++stretch; stretch != taken.end() && stretch->first < bottom; ++stretch)
      bottom = std::max(bottom, stretch->second);
    if (top < wish && wish < bottom) y = wish - top < bottom - wish ? top : bottom;
  }
  lanes_.push_back({source, left, right, y});
  return y;
}

}  // namespace tactus::studio
