#pragma once

#include <QGraphicsScene>

#include "studio/canvas/component_item.hpp"
#include "studio/canvas/wire_item.hpp"
#include "studio/model/edits.hpp"

namespace tactus::studio {

/// The items of one diagram. It follows the editor, and changes nothing in it.
class Scene : public QGraphicsScene {
public:
  explicit Scene(Editor& editor);
  ~Scene() override;

  /// `prefix` is the way to this diagram from the one that runs, such as "front/".
  void show_readings(const Readings& readings, const std::string& prefix, WireFigure figure);
  /// Puts every item where the editor has it.
  void follow_editor();
  void set_snapping(bool snapping);
  void light_ports(const ComponentItem::PortTest& fits);

  // Null if there is none.
  ComponentItem* component(const std::string& name) const;
  WireItem* wire(const std::string& key) const;
  QGraphicsItem* item(const std::string& place) const;
  std::optional<PortRef> port_at(QPointF point, double reach, bool whole_row) const;

  Names selected_components() const;
  /// With the keys of wires.
  Names selected_places() const;
  void select(const Names& places);
  /// Of the components that have been dragged away from where the editor has them.
  Positions dragged() const;

private:
  void follow_drag(const ComponentItem& moved);
  std::pair<QPointF, QPointF> ends_of(const WireItem& wire) const;

  Editor& editor_;
  std::map<std::string, std::unique_ptr<ComponentItem>> components_;
  std::map<std::string, std::unique_ptr<WireItem>> wires_;
  std::multimap<std::string, WireItem*> wires_of_;
  bool snapping_ = true;
};

}  // namespace tactus::studio
