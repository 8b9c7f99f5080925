#include "plot_painting.hpp"

#include <QPainter>

#include "drawing.hpp"
#include "studio/look/theme.hpp"

namespace tactus::studio {
namespace {

constexpr double curve_width = 1.5;
/// A column whose readings swing further than this, in pixels, is filled rather than traced.
constexpr double least_bar = 5;

/// The finest ticks whose labels leave room between them.
std::vector<Tick> fitting_time_ticks(const PlotFrame& frame, const QFontMetricsF& metrics) {
  const double per_pixel = frame.times.length() / frame.area.width();
  double step = round_time_step(56 * per_pixel);
  for (;; step = round_time_step(step * 1.1)) {
    std::vector<Tick> ticks = time_ticks(frame.times, step);
    const bool fit = std::ranges::all_of(ticks, [&](const Tick& tick) {
      return metrics.horizontalAdvance(tick.label) + 22 <= step / per_pixel;
    });
    if (fit) return ticks;
  }
}

}  // namespace

double PlotFrame::y_of(double value) const {
  constexpr double far = 1e9;  // Keeps a huge value a place, and not a gap.
  return area.bottom() - std::clamp(values.fraction_of(value), -far, far) * area.height();
}

void draw_axes(QPainter& painter, const PlotFrame& frame, const std::vector<Tick>& value_ticks) {
  const QFontMetricsF metrics{painter.font()};
  const double line = metrics.height();
  const QRectF& area = frame.area;
  for (const Tick& tick : value_ticks) {
    const double y = std::round(frame.y_of(tick.value));
    draw_rule_at_y(painter, area, y, tick.value == 0 ? theme().border : theme().grid);
    draw_text(painter, {0, y - line / 2, area.left() - 6, line}, Qt::AlignRight, tick.label,
              theme().muted);
  }
  for (const Tick& tick : fitting_time_ticks(frame, metrics)) {
    const double x = std::round(frame.x_of(tick.value));
    draw_rule_at_x(painter, area, x, theme().grid);
    const double width = metrics.horizontalAdvance(tick.label) + 2;
    QRectF box{x - width / 2, area.bottom() + 4, width, line};
    const double excess = std::max(0.0, box.right() - (painter.window().right() - 1));
    if (excess > 8 || box.left() < 0) continue;
    draw_text(painter, box.translated(-excess, 0), Qt::AlignHCenter, tick.label, theme().muted);
  }
  draw_rule_at_y(painter, area, area.bottom(), theme().border);
}

void draw_curve(QPainter& painter, const PlotFrame& frame, const Columns& columns,
                const QColor& color) {
  const QRectF& area = frame.area;
  std::vector<QPointF> points{frame.place_of(columns.before.last)};
  std::vector<QRectF> bars;
  double x = area.left() - 1;
  for (const Summary& column : columns.inside) {
    ++x;
    if (column.empty()) continue;
    if (column.values().empty()) {
      points.push_back(line_break);
      continue;
    }

    const double top = frame.y_of(column.high.value);
    const double bottom = frame.y_of(column.low.value);
    const QPointF first = frame.place_of(column.first);
    const QPointF last = frame.place_of(column.last);
    const double swing = bottom - top - std::abs(first.y() - last.y());
    if (swing > least_bar) {
      // Bars that overlap need no line between them, and tall lines are what costs time.
      const bool joined = !bars.empty() && bars.back().right() == x &&
                          bars.back().top() <= bottom && bars.back().bottom() >= top;
      if (joined) points.pop_back();
      if (!joined) points.insert(points.end(), {first, line_break});
      points.push_back(last);
      bars.emplace_back(x, top, 1, bottom - top);
      continue;
    }
    const auto [early, late] =
        std::minmax(column.low, column.high,
                    [](const Reading& a, const Reading& b) { return a.time < b.time; });
    points.insert(points.end(), {first, frame.place_of(early), frame.place_of(late), last});
  }
  points.push_back(frame.place_of(columns.after.first));

  painter.save();
  painter.setClipRect(area.adjusted(0, -1, 1, 2));
  draw_polyline(painter, area, points, color, curve_width);
  painter.setRenderHint(QPainter::Antialiasing, false);
  for (const QRectF& bar : bars) painter.fillRect(bar.adjusted(0, -0.5, 0, 0.5) & area, color);
  painter.restore();
}

void draw_read_out(QPainter& painter, const QRectF& room, double x, const QString& heading,
                   std::vector<ReadOutRow> rows) {
  constexpr double padding = 7;
  constexpr double swatch = 13;
  const QFontMetricsF metrics{painter.font()};
  const double line = std::ceil(metrics.height()) + 1;
  const double most_rows = std::max(0.0, (room.height() - padding) / line - 1);
  rows.resize(std::min(rows.size(), static_cast<std::size_t>(most_rows)));

  double labels = 0;
  double values = 0;
  for (const ReadOutRow& row : rows) {
    labels = std::max(labels, metrics.horizontalAdvance(row.label));
    values = std::max(values, metrics.horizontalAdvance(row.value) + 12);
  }
  const double content = std::max(swatch + labels + values, metrics.horizontalAdvance(heading));
  QRectF card{x + 10, room.top(), std::min(std::ceil(content) + 2 * padding, room.width()),
              line * static_cast<double>(rows.size() + 1) + padding};
  if (card.right() > room.right()) card.moveLeft(std::max(room.left(), x - 10 - card.width()));
  draw_card(painter, card);

  QRectF box{card.left() + padding, card.top() + padding / 2, card.width() - 2 * padding, line};
  draw_text(painter, box, Qt::AlignLeft, heading, theme().muted);
  for (const ReadOutRow& row : rows) {
    box.translate(0, line);
    draw_dot(painter, {box.left() + 3.5, box.center().y()}, 3.5, row.color);
    draw_text(painter, box.adjusted(swatch, 0, -values, 0), Qt::AlignLeft, row.label, theme().text);
    draw_text(painter, box, Qt::AlignRight, row.value, theme().text);
  }
}

}  // namespace tactus::studio
