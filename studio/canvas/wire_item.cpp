#include "studio/canvas/wire_item.hpp"

#include <QGraphicsScene>
#include <QPainter>
#include <QStyleOptionGraphicsItem>

#include <tactus/text/time.hpp>

#include "studio/look/plain.hpp"
#include "studio/look/theme.hpp"
#include "studio/model/geometry.hpp"

namespace tactus::studio {

/// Paints the label. It is an item of its own, so that it lies above all wires.
class WireItem::Tag final : public QGraphicsRectItem {
public:
  explicit Tag(const WireItem& wire) : wire_(wire) { setZValue(-0.5); }

  QPainterPath shape() const override { return {}; }  // A click goes through to the wire.

  void paint(QPainter* painter, const QStyleOptionGraphicsItem* /*option*/,
             QWidget* /*widget*/) override {
    if (wire_.label_.isEmpty() || !wire_.isVisible() ||
        QStyleOptionGraphicsItem::levelOfDetailFromTransform(painter->worldTransform()) < 0.3)
      return;
    const Theme& colors = theme();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->setPen({wire_.stands_out() ? wire_.color() : colors.border, 1});
    painter->setBrush(colors.canvas);
    painter->drawRoundedRect(rect(), 4, 4);
    painter->setFont(geometry::small_font());
    painter->setPen(wire_.stands_out() ? wire_.color()
                    : wire_.active_    ? colors.text
                                       : colors.muted);
    painter->drawText(rect(), Qt::AlignCenter, wire_.label_);
  }

private:
  const WireItem& wire_;
};

WireItem::WireItem() : tag_(std::make_unique<Tag>(*this)) {
  setFlag(ItemIsSelectable);
  setZValue(-1);
}

WireItem::~WireItem() = default;

QVariant WireItem::itemChange(GraphicsItemChange change, const QVariant& value) {
  if (change == ItemSceneHasChanged && scene() != nullptr) scene()->addItem(tag_.get());
  return value;
}

void WireItem::show(const WireInfo& info, const std::vector<const Fault*>& faults) {
  info_ = info;
  title_ = qt(info.key());
  faults_.clear();
  for (const Fault* fault : faults) faults_ += '\n' + qt(fault->diagnostic.message);
  update();
}

void WireItem::set_route(const QPainterPath& route) {
  if (route == route_) return;
  route_ = route;
  measure();
}

void WireItem::show_reading(const WireReading* reading, WireFigure figure) {
  QString label;
  Look look = Look::plain;
  figures_.clear();
  if (reading != nullptr) {
    const engine::Ledger& ledger = reading->ledger;
    const std::array texts{reading->recent_rate > 0 ? qt(rate_text(reading->recent_rate))
                                                    : QObject::tr("%1 sent").arg(ledger.produced),
                           qt(text::format_duration(reading->latency.p50)),
                           QString{"%1/%2"}.arg(ledger.pending).arg(reading->buffer),
                           ledger.total_dropped() != 0 ? qt(drops_text(ledger)) : "0"};
    figures_ = QObject::tr("%1\nlatency: %2\nfill: %3\ndropped: %4")
                   .arg(texts[0], texts[1], texts[2], texts[3]);
    label = texts.at(static_cast<std::size_t>(figure));
    look = reading->lost() != 0    ? Look::losing
           : reading->differs_from ? Look::differing
                                   : Look::plain;
    if (figure == WireFigure::rate && look == Look::losing)
      label += QObject::tr(", %1 lost").arg(reading->lost());
    if (figure == WireFigure::rate && look == Look::differing)
      label = "≠ " + qt(text::format_duration(*reading->differs_from));
  }
  active_ = reading != nullptr && reading->ledger.produced != 0;
  if (std::exchange(look_, look) == look && label == label_) return;
  label_ = label;
  tag_->setZValue(look != Look::plain || figure == WireFigure::drops ? 1
                                                                     : -0.5);  // It may be long.
  measure();
}

/// The label lies just before the input, where each wire has a row to itself.
void WireItem::measure() {
  static const QFontMetricsF metrics{geometry::small_font()};
  prepareGeometryChange();
  const QSizeF size = label_.isEmpty() ? QSizeF{0, 0} : metrics.size(0, label_) + QSizeF{8, 2};
  const QPointF end = route_.currentPosition();
  label_box_ = {end - QPointF{size.width() + 9, size.height() / 2}, size};
  tag_->setRect(label_box_);
  tag_->setVisible(!label_.isEmpty());
  bounds_ = route_.controlPointRect().united(label_box_).adjusted(-6, -6, 6, 6);
  update();
}

QPainterPath WireItem::shape() const {
  QPainterPathStroker stroker;
  stroker.setWidth(10);
  QPainterPath path = stroker.createStroke(route_);
  path.addRect(label_box_);
  return path;
}

QColor WireItem::color() const {
  const std::array looks{theme().wire, theme().error, theme().error, theme().changed};
  return isSelected() ? theme().accent : looks.at(static_cast<std::size_t>(look()));
}

void WireItem::paint(QPainter* painter, const QStyleOptionGraphicsItem* /*option*/,
                     QWidget* /*widget*/) {
  const double zoom =
      QStyleOptionGraphicsItem::levelOfDetailFromTransform(painter->worldTransform());
  // A line of no width is one pixel wide, and many times faster to draw.
  const double width = stands_out() ? std::max(2.6, 2 / zoom) : zoom < 0.6 ? 0 : 1.6;
  painter->setRenderHint(QPainter::Antialiasing);
  painter->strokePath(route_,
                      {color(), width, look() == Look::faulty ? Qt::DashLine : Qt::SolidLine});
}

}  // namespace tactus::studio
