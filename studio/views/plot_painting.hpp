#pragma once

#include <QColor>
#include <QRectF>

#include "history.hpp"
#include "ticks.hpp"

class QPainter;

namespace tactus::studio {

/// Which times and values a plot shows, and where.
struct PlotFrame {
  QRectF area{0, 0, 1, 1};
  Range times{0, 1};
  Range values{0, 1};

  double x_of(double time) const { return area.left() + times.fraction_of(time) * area.width(); }
  double y_of(double value) const;
  QPointF place_of(Reading reading) const { return {x_of(reading.time), y_of(reading.value)}; }
  double time_at(double x) const { return times.at((x - area.left()) / area.width()); }
};

struct ReadOutRow {
  QColor color;
  QString label;
  QString value;
};

/// The grid, with the labels to its left and below it.
void draw_axes(QPainter& painter, const PlotFrame& frame, const std::vector<Tick>& value_ticks);

/// Needs a column for each pixel of the frame's width.
void draw_curve(QPainter& painter, const PlotFrame& frame, const Columns& columns,
                const QColor& color);

/// A card beside the cursor at `x`, inside `room`, with as many of the rows as fit.
void draw_read_out(QPainter& painter, const QRectF& room, double x, const QString& heading,
                   std::vector<ReadOutRow> rows);

}  // namespace tactus::studio
