#include "studio/canvas/scene.hpp"

#include "studio/canvas/routing.hpp"

namespace tactus::studio {

Scene::Scene(Editor& editor) : editor_(editor) {
  setItemIndexMethod(
      NoIndex);  // An index costs more than it saves when labels change all the time.
  follow_editor();
  connect(&editor, &Editor::changed, this, &Scene::follow_editor);
}

Scene::~Scene() { blockSignals(true); }

void Scene::follow_editor() {
  const Picture& picture = editor_.picture();
  const Names selected = selected_places();
  QSignalBlocker quiet{this};
  std::map<std::string, std::vector<const Fault*>> faults;
  for (const Fault& fault : picture.faults()) faults[fault.place].push_back(&fault);

  wires_of_.clear();
  std::erase_if(components_,
                [&](const auto& entry) { return picture.component(entry.first) == nullptr; });
  std::vector<QRectF> cards;
  for (const ComponentInfo& info : picture.components()) {
    std::unique_ptr<ComponentItem>& item = components_[info.name];
    if (!item) {
      item = std::make_unique<ComponentItem>([this](ComponentItem& moved) { follow_drag(moved); });
      addItem(item.get());
    }
    item->show(info, faults[info.name]);
    const Position at = editor_.positions().at(info.name);
    item->set_snapping(false);
    item->setPos(at.x, at.y);
    item->set_snapping(snapping_);
    cards.push_back(item->card());
  }

  Router router{std::move(cards)};
  std::map<std::string, std::unique_ptr<WireItem>> old = std::exchange(wires_, {});
  for (const WireInfo& info : picture.wires()) {
    const std::string key = info.key();
    if (wires_.contains(key)) continue;
    std::unique_ptr<WireItem>& item = wires_[key] = std::move(old[key]);
    if (!item) addItem((item = std::make_unique<WireItem>()).get());
    item->show(info, faults[key]);
    const auto [from, to] = ends_of(*item);
    item->set_route(router.route(from, to));
    wires_of_.insert({{info.from.component, item.get()}, {info.to.component, item.get()}});
  }
  old.clear();

  constexpr double margin = 4000;
  setSceneRect(sceneRect().united(itemsBoundingRect().adjusted(-margin, -margin, margin, margin)));
  quiet.unblock();
  Q_EMIT sceneRectChanged(sceneRect());
  if (selected != selected_places()) Q_EMIT selectionChanged();
}

std::pair<QPointF, QPointF> Scene::ends_of(const WireItem& wire) const {
  const WireInfo& info = wire.info();
  return {component(info.from.component)->port_position({info.from, false}),
          component(info.to.component)->port_position({info.to, true})};
}

void Scene::follow_drag(const ComponentItem& moved) {
  for (auto [entry, end] = wires_of_.equal_range(moved.name()); entry != end; ++entry) {
    const auto [from, to] = ends_of(*entry->second);
    entry->second->set_route(curve_between(from, to));
  }
}

void Scene::show_readings(const Readings& readings, const std::string& prefix, WireFigure figure) {
  for (const auto& [name, item] : components_)
    item->show_reading(readings.component(prefix + name), readings);
  for (const auto& [key, item] : wires_)
    item->show_reading(readings.wire(prefix, item->info().readers), figure);
}

void Scene::set_snapping(bool snapping) {
  snapping_ = snapping;
  for (const auto& [name, item] : components_) item->set_snapping(snapping);
}

void Scene::light_ports(const ComponentItem::PortTest& fits) {
  for (const auto& [name, item] : components_) item->light_ports(fits);
}

ComponentItem* Scene::component(const std::string& name) const {
  const auto found = components_.find(name);
  return found != components_.end() ? found->second.get() : nullptr;
}

WireItem* Scene::wire(const std::string& key) const {
  const auto found = wires_.find(key);
  return found != wires_.end() ? found->second.get() : nullptr;
}

QGraphicsItem* Scene::item(const std::string& place) const {
  if (ComponentItem* found = component(place)) return found;
  return wire(place);
}

std::optional<PortRef> Scene::port_at(QPointF point, double reach, bool whole_row) const {
  for (QGraphicsItem* near : items(point, Qt::IntersectsItemBoundingRect)) {
    const auto* card = qgraphicsitem_cast<ComponentItem*>(near);
    if (auto port = card != nullptr ? card->port_at(point, reach, whole_row) : std::nullopt)
      return port;
  }
  return std::nullopt;
}

Names Scene::selected_components() const {
  Names names;
  for (const auto& [name, item] : components_) {
    if (item->isSelected()) names.insert(name);
  }
  return names;
}

Names Scene::selected_places() const {
  Names places = selected_components();
  for (const auto& [key, item] : wires_) {
    if (item->isSelected()) places.insert(key);
  }
  return places;
}

void Scene::select(const Names& places) {
  {
    const QSignalBlocker once{this};
    clearSelection();
    for (const std::string& place : places) {
      if (QGraphicsItem* found = item(place)) found->setSelected(true);
    }
  }
  Q_EMIT selectionChanged();
}

Positions Scene::dragged() const {
  Positions positions;
  for (const auto& [name, item] : components_) {
    const Position was = editor_.positions().at(name);
    if (item->pos() != QPointF{was.x, was.y})
      positions[name] = {std::round(item->x()), std::round(item->y())};
  }
  return positions;
}

}  // namespace tactus::studio
