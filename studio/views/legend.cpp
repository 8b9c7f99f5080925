#include "legend.hpp"

#include <QPainter>

#include "drawing.hpp"
#include "studio/look/theme.hpp"

namespace tactus::studio {
namespace {

constexpr double swatch_width = 18;
constexpr double entry_gap = 12;
constexpr double narrowest_label = 36;

}  // namespace

void Legend::set_entries(std::vector<Entry> entries) {
  for (Entry& entry : entries) {
    const auto old = std::ranges::find(entries_, entry.label, &Entry::label);
    entry.hidden = old != entries_.end() && old->hidden;
  }
  entries_ = std::move(entries);
}

std::optional<std::size_t> Legend::entry_at(QPointF point) const {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (entries_[i].box.contains(point)) return i;
  }
  return std::nullopt;
}

double Legend::lay_out(const QFontMetricsF& metrics, const QRectF& room) {
  double widest = room.width() - swatch_width;
  while (!place(metrics, room, widest) && widest > narrowest_label) widest *= 0.85;
  double bottom = room.top();
  for (const Entry& entry : entries_) bottom = std::max(bottom, entry.box.bottom());
  return bottom - room.top();
}

/// False if some entries found no room. There is always one row.
bool Legend::place(const QFontMetricsF& metrics, const QRectF& room, double widest_label) {
  const double row = std::ceil(metrics.height()) + 2;
  QPointF at = room.topLeft();
  bool fits = true;
  for (Entry& entry : entries_) {
    const double label = std::min(metrics.horizontalAdvance(entry.label) + 1, widest_label);
    const double width = swatch_width + std::ceil(label);
    if (at.x() > room.left() && at.x() + width > room.right()) {
      at = {room.left(), at.y() + row};
      fits = at.y() + row <= room.bottom();
    }
    entry.box = fits ? QRectF{at, QSizeF{width, row}} : QRectF{};
    at.rx() += width + entry_gap;
  }
  return fits;
}

void Legend::paint(QPainter& painter) const {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const Entry& entry = entries_[i];
    if (entry.box.isEmpty()) continue;
    const QColor color = entry.hidden ? theme().border : series_color(i);
    const QPointF middle{entry.box.left() + 6.5, std::floor(entry.box.center().y()) + 0.5};
    if (entry.dots) {
      draw_dot(painter, middle, 3.5, color);
    } else {
      painter.setPen(QPen{color, 3, Qt::SolidLine, Qt::RoundCap});
      painter.drawLine(middle - QPointF{5, 0}, middle + QPointF{5, 0});
    }
    draw_text(painter, entry.box.adjusted(swatch_width, 0, 0, 0), Qt::AlignLeft, entry.label,
              entry.hidden ? with_alpha(theme().muted, 150) : theme().text);
  }
}

}  // namespace tactus::studio
