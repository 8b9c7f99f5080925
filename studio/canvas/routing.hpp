#pragma once

#include <QPainterPath>
#include <vector>

namespace tactus::studio {

/// Leaves `from` to the right, and comes to `to` from the left.
QPainterPath curve_between(QPointF from, QPointF to);

/// Finds the ways of wires. One that would cross a component, or leads backwards, runs along a free
/// lane instead. Wires of one output share a lane; others keep apart.
class Router {
public:
  explicit Router(std::vector<QRectF> obstacles) : obstacles_(std::move(obstacles)) {}

  QPainterPath route(QPointF from, QPointF to);

private:
  struct Lane {
    QPointF source;
    double left;
    double right;
    double y;
  };

  double find_lane(QPointF source, double left, double right, double wish,
                   const std::vector<QRectF>& near);

  std::vector<QRectF> obstacles_;
  std::vector<Lane> lanes_;
};

}  // namespace tactus::studio
