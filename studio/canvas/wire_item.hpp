#pragma once

#include <QGraphicsItem>

#include "studio/model/picture.hpp"
#include "studio/run/readings.hpp"

namespace tactus::studio {

/// What the wires' labels show. A label has one line, as its port has; its tool tip has all four.
enum class WireFigure : std::uint8_t { rate, latency, fill, drops };

/// A wire on the canvas, with its rate while it runs.
class WireItem final : public QGraphicsItem {
public:
  enum : int { Type = UserType + 2 };
  enum class Look : std::uint8_t { plain, faulty, losing, differing };

  WireItem();
  ~WireItem() override;

  void show(const WireInfo& info, const std::vector<const Fault*>& faults);
  void set_route(const QPainterPath& route);
  void show_reading(const WireReading* reading, WireFigure figure);

  const WireInfo& info() const { return info_; }
  const QPainterPath& route() const { return route_; }
  const QString& label() const { return label_; }
  Look look() const { return faults_.isEmpty() ? look_ : Look::faulty; }
  QString tip() const { return (title_ + '\n' + figures_ + faults_).trimmed(); }

  int type() const override { return Type; }
  QRectF boundingRect() const override { return bounds_; }
  QPainterPath shape() const override;
  void paint(QPainter* painter, const QStyleOptionGraphicsItem* option, QWidget* widget) override;

private:
  class Tag;

  QVariant itemChange(GraphicsItemChange change, const QVariant& value) override;
  void measure();
  QColor color() const;
  bool stands_out() const { return isSelected() || look() != Look::plain; }

  WireInfo info_;
  QString title_;
  QString faults_;
  QString figures_;
  QString label_;
  Look look_ = Look::plain;
  bool active_ = false;
  QPainterPath route_;
  QRectF label_box_;
  QRectF bounds_;
  std::unique_ptr<Tag> tag_;
};

}  // namespace tactus::studio
