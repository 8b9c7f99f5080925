#pragma once

#include <QGraphicsItem>
#include <QStaticText>

#include "studio/model/picture.hpp"
#include "studio/run/readings.hpp"

namespace tactus::studio {

struct PortRef {
  Endpoint end;
  bool is_input;
};

/// A component on the canvas: a card with its ports, and while it runs a line about its state.
class ComponentItem final : public QGraphicsItem {
public:
  enum : int { Type = UserType + 1 };
  using PortTest = std::function<bool(const PortRef&)>;

  /// `moved` is called for each change of position.
  explicit ComponentItem(std::function<void(ComponentItem&)> moved);

  /// `faults` are those placed at this component.
  void show(const ComponentInfo& info, const std::vector<const Fault*>& faults);
  void show_reading(const std::optional<ComponentReading>& reading, const Readings& run);
  /// While a wire is drawn: lights up the ports that fit, and dims the rest. Empty to end that.
  void light_ports(const PortTest& fits);
  void set_snapping(bool snapping) { snapping_ = snapping; }

  const std::string& name() const { return name_; }
  const QString& state_line() const { return state_line_; }
  bool is_lit(const PortRef& port) const;
  /// These are in the scene's coordinates.
  QRectF card() const { return {pos(), size_}; }
  QPointF port_position(const PortRef& port) const;
  /// The port whose dot is within `reach`; or with `whole_row`, whose half of a row is hit.
  std::optional<PortRef> port_at(QPointF point, double reach, bool whole_row) const;
  QString host() const { return host_.text(); }
  QString tip_at(QPointF point) const;

  int type() const override { return Type; }
  QRectF boundingRect() const override;
  QPainterPath shape() const override;
  void paint(QPainter* painter, const QStyleOptionGraphicsItem* option, QWidget* widget) override;

private:
  enum class Light : std::uint8_t { normal, lit, dim };
  struct Port {
    PortRef ref;
    QPointF centre;
    QStaticText name;
    QStaticText type;
    QString tip;
    std::string carried;
    bool missing;
    bool exported;
    Light light = Light::normal;
  };

  QVariant itemChange(GraphicsItemChange change, const QVariant& value) override;
  void add_ports(const std::vector<PortInfo>& ports, bool are_inputs);
  const Port* find(const PortRef& port) const;
  void paint_host(QPainter& painter) const;
  void paint_card(QPainter& painter) const;
  void paint_texts(QPainter& painter) const;
  void paint_ports(QPainter& painter) const;

  std::function<void(ComponentItem&)> moved_;
  std::string name_;
  std::string package_;
  ComponentInfo::Kind kind_{};
  bool enabled_ = true;
  bool snapping_ = true;
  QSizeF size_;
  QStaticText title_;
  QStaticText subtitle_;
  QStaticText host_;
  QString note_;
  QString tip_;
  std::vector<Port> ports_;
  std::optional<engine::Severity> fault_;

  enum class Mood : std::uint8_t { none, idle, working, troubled, failed };
  Mood mood_ = Mood::none;
  QString state_line_;
  QString why_;
};

/// The same for a package or a type wherever it is shown.
QColor color_of(std::string_view word);

}  // namespace tactus::studio
