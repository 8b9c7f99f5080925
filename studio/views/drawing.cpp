#include "drawing.hpp"

#include <QPainter>

#include "studio/look/theme.hpp"

namespace tactus::studio {
namespace {

/// The part of the line that is inside the area, by Liang and Barsky.
std::optional<QLineF> clipped(const QLineF& line, const QRectF& area) {
  if (area.contains(line.p1()) && area.contains(line.p2())) return line;
  double enter = 0;
  double leave = 1;
  const auto narrow = [&](double start, double step, double low, double high) {
    if (step == 0) return start >= low && start <= high;
    const double a = (low - start) / step;
    const double b = (high - start) / step;
    enter = std::max(enter, std::min(a, b));
    leave = std::min(leave, std::max(a, b));
    return enter < leave;
  };
  if (!narrow(line.x1(), line.dx(), area.left(), area.right()) ||
      !narrow(line.y1(), line.dy(), area.top(), area.bottom())) {
    return std::nullopt;
  }
  // Rounding can leave the ends of a very long line far outside.
  const auto held = [&](double fraction) {
    const QPointF point = line.pointAt(fraction);
    return QPointF{std::clamp(point.x(), area.left(), area.right()),
                   std::clamp(point.y(), area.top(), area.bottom())};
  };
  const QLineF part{held(enter), held(leave)};
  return is_finite(part.p1() + part.p2()) ? std::optional{part} : std::nullopt;
}

/// Where a hairline at `position` begins, and how wide it is.
std::pair<double, double> hairline(const QPainter& painter, double position) {
  const double ratio = painter.device()->devicePixelRatioF();
  return {std::floor(position * ratio) / ratio, std::max(1.0, std::floor(ratio)) / ratio};
}

}  // namespace

QFont scaled_font(QFont font, double factor) {
  if (font.pointSizeF() > 0) {
    font.setPointSizeF(font.pointSizeF() * factor);
  } else {
    font.setPixelSize(std::max(1, qRound(font.pixelSize() * factor)));
  }
  font.setWeight(QFont::Normal);  // A dock passes on the weight of its title.
  return font;
}

QColor series_color(std::size_t index) {
  const auto& series = theme().series;
  const QColor color = series.at(index % series.size());
  if (index / series.size() % 2 == 0) return color;
  return theme().dark ? color.lighter(140) : color.darker(165);
}

void draw_text(QPainter& painter, const QRectF& box, Qt::Alignment alignment, const QString& text,
               const QColor& color) {
  const QFontMetricsF metrics{painter.font()};
  painter.setPen(color);
  painter.drawText(box, static_cast<int>(alignment | Qt::AlignVCenter) | Qt::TextSingleLine,
                   metrics.elidedText(text, Qt::ElideMiddle, box.width() + 0.5));
}

void draw_notice(QPainter& painter, const QRectF& area, const QString& text, const QColor& color) {
  painter.setPen(color);
  painter.drawText(area.adjusted(12, 4, -12, -4), Qt::AlignCenter | Qt::TextWordWrap, text);
}

QRectF draw_tag(QPainter& painter, const QRectF& area, Qt::Alignment corner, const QString& text,
                const QColor& color) {
  constexpr double margin = 6;
  const QFontMetricsF metrics{painter.font()};
  const QRectF room = area.adjusted(margin, margin, -margin, -margin);
  QRectF box{room.topLeft(),
             QSizeF{std::min(std::ceil(metrics.horizontalAdvance(text)) + 2 * margin, room.width()),
                    std::ceil(metrics.height()) + margin}};
  if (corner.testFlag(Qt::AlignRight)) box.moveRight(room.right());
  if (corner.testFlag(Qt::AlignBottom)) box.moveBottom(room.bottom());
  draw_card(painter, box);
  draw_text(painter, box.adjusted(margin, 0, -margin, 0), Qt::AlignLeft, text, color);
  return box;
}

void draw_card(QPainter& painter, const QRectF& box) {
  painter.setPen(theme().border);
  painter.setBrush(with_alpha(theme().card, 238));
  painter.drawRoundedRect(QRectF{box.toRect()}.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4);
}

void draw_dot(QPainter& painter, QPointF at, double radius, const QColor& color) {
  painter.setPen(Qt::NoPen);
  painter.setBrush(color);
  painter.drawEllipse(at, radius, radius);
}

void draw_rule_at_x(QPainter& painter, const QRectF& area, double x, const QColor& color) {
  const auto [start, width] = hairline(painter, x);
  painter.fillRect(QRectF{start, area.top(), width, area.height()}, color);
}

void draw_rule_at_y(QPainter& painter, const QRectF& area, double y, const QColor& color) {
  const auto [start, width] = hairline(painter, y);
  painter.fillRect(QRectF{area.left(), start, area.width(), width}, color);
}

// Qt fills a wide polyline as one outline, which takes seconds if it crosses itself often. Separate
// segments take a fast path, and with square caps they join well enough at these widths.
void draw_polyline(QPainter& painter, const QRectF& area, std::span<const QPointF> points,
                   const QColor& color, double width) {
  constexpr double least_step = 1.5;
  const QRectF reach = area.adjusted(-width, -width, width, width);
  QList<QLineF> lines;
  std::vector<QPointF> alone;
  QPointF from = line_break;
  QPointF start = line_break;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const QPointF to = points[i];
    if (!is_finite(to) || !is_finite(from)) start = from = to;
    if (!is_finite(to)) continue;
    const bool last = i + 1 == points.size() || !is_finite(points[i + 1]);
    if ((to - from).manhattanLength() < least_step) {
      if (last && from == start) alone.push_back(to);
      if (!last || to == from) continue;
    }
    if (const auto line = clipped({from, to}, reach)) lines.push_back(*line);
    from = to;
  }
  painter.setPen(QPen{color, width, Qt::SolidLine, Qt::SquareCap});
  painter.drawLines(lines);
  draw_dots(painter, area, alone, color, width + 1.5);
}

// Stamping one small picture is many times quicker than filling a circle for each dot.
void draw_dots(QPainter& painter, const QRectF& area, std::span<const QPointF> points,
               const QColor& color, double diameter) {
  if (points.empty()) return;
  const double ratio = painter.device()->devicePixelRatioF();
  const int pixels = static_cast<int>(std::ceil(diameter * ratio));
  const QPointF middle = QPointF{0.5, 0.5} * pixels / ratio;
  QImage stamp{pixels, pixels, QImage::Format_ARGB32_Premultiplied};
  stamp.setDevicePixelRatio(ratio);
  stamp.fill(Qt::transparent);
  {
    QPainter stamper{&stamp};
    stamper.setRenderHint(QPainter::Antialiasing);
    draw_dot(stamper, middle, diameter / 2, color);
  }

  painter.save();
  painter.setRenderHint(QPainter::Antialiasing, false);
  std::optional<QPoint> last;
  for (const QPointF point : points) {
    if (!is_inside(point, area)) continue;
    const QPoint pixel = ((point - middle) * ratio).toPoint();
    if (std::exchange(last, pixel) != pixel) painter.drawImage(QPointF{pixel} / ratio, stamp);
  }
  painter.restore();
}

}  // namespace tactus::studio
