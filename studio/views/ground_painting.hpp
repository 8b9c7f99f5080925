#pragma once

#include <QColor>
#include <QRectF>

#include "ground_feed.hpp"

class QPainter;

namespace tactus::studio {

/// Which ground a top view shows, and where. North is up.
struct GroundFrame {
  QRectF area{0, 0, 1, 1};
  QPointF centre;
  double scale = 1;  ///< Pixels to the metre.

  QPointF to_screen(QPointF place) const {
    return area.center() + QPointF{place.x() - centre.x(), centre.y() - place.y()} * scale;
  }
  QPointF to_ground(QPointF pixel) const {
    const QPointF offset = (pixel - area.center()) / scale;
    return centre + QPointF{offset.x(), -offset.y()};
  }
  /// In metres: the side of a square of the grid, and the length of the scale bar.
  double grid_step() const;
};

void draw_ground_grid(QPainter& painter, const GroundFrame& frame);
/// At the left of the strip. Returns the width that it takes.
double draw_scale_bar(QPainter& painter, const GroundFrame& frame, const QRectF& strip);
/// The region that holds 95 % of a Gaussian with that covariance, if it is known.
void draw_uncertainty(QPainter& painter, const GroundFrame& frame, const Placement& placement,
                      const QColor& color);
/// An arrowhead; a disc if the yaw is unknown.
void draw_heading(QPainter& painter, const GroundFrame& frame, const Placement& placement,
                  const QColor& color);
void draw_obstacle(QPainter& painter, const GroundFrame& frame, const Obstacle& obstacle,
                   const QColor& color);

}  // namespace tactus::studio
