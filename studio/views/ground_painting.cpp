#include "ground_painting.hpp"

#include <QPainter>
#include <QtMath>

#include "drawing.hpp"
#include "studio/look/theme.hpp"
#include "ticks.hpp"

namespace tactus::studio {
namespace {

/// Shapes are filled only up to this many pixels, within which QPainter is quick and exact.
constexpr double largest_shape = 1e4;

/// From a shape's own axes, in pixels with y to its left, to the screen.
QTransform shape_axes(QPointF at, double yaw) {
  return QTransform::fromTranslate(at.x(), at.y()).scale(1, -1).rotateRadians(yaw);
}

bool is_near(QPointF at, const QRectF& area, double reach) {
  return is_inside(at, area.adjusted(-reach, -reach, reach, reach));
}

QString length_text(double metres) {
  if (metres >= 1000) return fixed_text(metres / 1000, 0) + " km";
  if (metres >= 1) return fixed_text(metres, 0) + " m";
  return metres >= 0.00999 ? fixed_text(metres * 100, 0) + " cm"
                           : fixed_text(metres * 1000, 0) + " mm";
}

}  // namespace

double GroundFrame::grid_step() const {
  return round_step(std::clamp(area.width() / 12, 22.0, 44.0) / scale);
}

void draw_ground_grid(QPainter& painter, const GroundFrame& frame) {
  const QPointF south_west = frame.to_ground(frame.area.bottomLeft());
  const QPointF north_east = frame.to_ground(frame.area.topRight());
  const auto color = [](double at) { return at == 0 ? theme().border : theme().grid; };
  for (const double x : multiples_in({south_west.x(), north_east.x()}, frame.grid_step())) {
    draw_rule_at_x(painter, frame.area, frame.to_screen({x, 0}).x(), color(x));
  }
  for (const double y : multiples_in({south_west.y(), north_east.y()}, frame.grid_step())) {
    draw_rule_at_y(painter, frame.area, frame.to_screen({0, y}).y(), color(y));
  }
}

double draw_scale_bar(QPainter& painter, const GroundFrame& frame, const QRectF& strip) {
  const QString text = length_text(frame.grid_step());
  const double length = std::round(frame.grid_step() * frame.scale);
  const QRectF bar{strip.left(), std::round(strip.center().y()) - 3, length, 5};
  draw_rule_at_x(painter, bar, bar.left(), theme().muted);
  draw_rule_at_x(painter, bar, bar.right() - 1, theme().muted);
  draw_rule_at_y(painter, bar, bar.bottom(), theme().muted);
  draw_text(painter, strip.adjusted(length + 6, 0, 0, 0), Qt::AlignLeft, text, theme().muted);
  return length + 6 + QFontMetricsF{painter.font()}.horizontalAdvance(text);
}

void draw_uncertainty(QPainter& painter, const GroundFrame& frame, const Placement& placement,
                      const QColor& color) {
  constexpr double chi_squared_95 = 5.991;  // For two degrees of freedom.
  const auto [xx, stated_xy, yy] = placement.covariance;
  const double xy = std::isfinite(stated_xy) ? stated_xy : 0;
  const double mean = (xx + yy) / 2;
  const double spread = std::hypot((xx - yy) / 2, xy);
  const double major = frame.scale * std::sqrt(chi_squared_95 * (mean + spread));
  const double minor = frame.scale * std::sqrt(chi_squared_95 * std::max(0.0, mean - spread));
  const QPointF at = frame.to_screen(placement.position);
  if (!(major >= 1 && major <= largest_shape) || !is_near(at, frame.area, major)) return;

  painter.save();
  painter.setTransform(shape_axes(at, std::atan2(2 * xy, xx - yy) / 2), true);
  painter.setPen(QPen{with_alpha(color, 170), 1});
  painter.setBrush(with_alpha(color, 34));
  painter.drawEllipse(QPointF{}, major, minor);
  painter.restore();
}

void draw_heading(QPainter& painter, const GroundFrame& frame, const Placement& placement,
                  const QColor& color) {
  const QPointF at = frame.to_screen(placement.position);
  if (!is_near(at, frame.area, 12)) return;
  painter.setPen(QPen{theme().surface, 1.2, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin});
  painter.setBrush(color);
  if (!std::isfinite(placement.yaw)) return painter.drawEllipse(at, 5, 5);
  const QPolygonF arrow{{{10, 0}, {-6.5, 6.5}, {-3, 0}, {-6.5, -6.5}}};
  painter.drawPolygon(shape_axes(at, placement.yaw).map(arrow));
}

void draw_obstacle(QPainter& painter, const GroundFrame& frame, const Obstacle& obstacle,
                   const QColor& color) {
  const Placement& placement = obstacle.placement;
  const QPointF at = frame.to_screen(placement.position);
  draw_uncertainty(painter, frame, placement, color);
  // To where it will be in a second.
  const std::array course{at, frame.to_screen(placement.position + obstacle.velocity)};
  if (is_finite(course[1])) draw_polyline(painter, frame.area, course, color, 1.2);

  const QPointF half = obstacle.size * frame.scale / 2;
  const double reach = half.manhattanLength();
  const bool boxed = reach >= 4 && reach <= largest_shape;
  if (!is_near(at, frame.area, boxed ? reach : 4)) return;
  QRectF extent{at - QPointF{4, 4}, QSizeF{8, 8}};
  if (boxed) {
    const QPolygonF box = shape_axes(at, placement.yaw).map(QPolygonF{QRectF{-half, half}});
    painter.setPen(QPen{color, 1.5});
    painter.setBrush(with_alpha(color, 60));
    painter.drawPolygon(box);
    extent = box.boundingRect();
  } else {
    draw_dot(painter, at, 3.5, color);
  }
  if (obstacle.id < 0 || frame.scale < 3) return;
  const double line = QFontMetricsF{painter.font()}.height();
  draw_text(painter, {at.x() - 40, extent.top() - line - 1, 80, line}, Qt::AlignHCenter,
            QString::number(obstacle.id), color);
}

}  // namespace tactus::studio
