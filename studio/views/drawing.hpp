#pragma once

#include <QColor>
#include <QFont>
#include <QRectF>
#include <cmath>
#include <span>

class QPainter;

// What the views draw alike. All text is plain.
namespace tactus::studio {

QFont scaled_font(QFont font, double factor);
/// The theme's series, and then their paler or deeper kin.
QColor series_color(std::size_t index);

/// One line, centred vertically and elided to fit.
void draw_text(QPainter& painter, const QRectF& box, Qt::Alignment alignment, const QString& text,
               const QColor& color);
/// In the middle of a view that has nothing else to show. It wraps.
void draw_notice(QPainter& painter, const QRectF& area, const QString& text, const QColor& color);
/// A line on a small card, in that corner of the area. Returns the card's place.
QRectF draw_tag(QPainter& painter, const QRectF& area, Qt::Alignment corner, const QString& text,
                const QColor& color);
void draw_card(QPainter& painter, const QRectF& box);
void draw_dot(QPainter& painter, QPointF at, double radius, const QColor& color);

// Hairlines across the area, on whole pixels of the device.
void draw_rule_at_x(QPainter& painter, const QRectF& area, double x, const QColor& color);
void draw_rule_at_y(QPainter& painter, const QRectF& area, double y, const QColor& color);

// These take any coordinates, however far outside `area`, and skip those that are not finite.

/// A point that is skipped breaks the line. One that stands alone is drawn as a dot.
void draw_polyline(QPainter& painter, const QRectF& area, std::span<const QPointF> points,
                   const QColor& color, double width);
void draw_dots(QPainter& painter, const QRectF& area, std::span<const QPointF> points,
               const QColor& color, double diameter);

inline bool is_finite(QPointF point) { return std::isfinite(point.x() + point.y()); }
/// Unlike `QRectF::contains`, false for NaN.
inline bool is_inside(QPointF point, const QRectF& area) {
  return is_finite(point) && area.contains(point);
}
inline constexpr QPointF line_break{std::numeric_limits<double>::quiet_NaN(), 0};

}  // namespace tactus::studio
