// The mouse on the canvas: drawing wires, moving components, panning and zooming.

#include <QApplication>
#include <QMouseEvent>
#include <QScrollBar>

#include "studio/canvas/canvas.hpp"
#include "studio/look/plain.hpp"

namespace tactus::studio {

void Canvas::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = event->pos();
  const QPointF point = mapToScene(event->pos());
  if (event->button() == Qt::MiddleButton || (event->button() == Qt::LeftButton && space_held_)) {
    panned_from_ = event->pos();
    return viewport()->setCursor(Qt::ClosedHandCursor);
  }
  if (event->button() == Qt::RightButton) {  // The menu is about what is under the pointer.
    QGraphicsItem* item = itemAt(event->pos());
    if (item != nullptr && item->isSelected()) return;
    scene_.clearSelection();
    if (item != nullptr) item->setSelected(true);
    return;
  }
  if (const auto port = scene_.port_at(point, port_reach(), false)) return begin_pull(*port, point);
  // Shift adds to the selection too, as in other drawing programs.
  if (event->modifiers().testFlag(Qt::ShiftModifier)) event->setModifiers(Qt::ControlModifier);
  QGraphicsView::mousePressEvent(event);
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
  const QPointF point = mapToScene(event->pos());
  if (panned_from_) return pan_by(event->pos() - *std::exchange(panned_from_, event->pos()));
  if (pull_) {
    const auto target = scene_.port_at(point, port_reach(), true);
    const std::string why = target ? refusal_of(*target) : "";
    pull_->pointer = target && why.empty()
                         ? scene_.component(target->end.component)->port_position(*target)
                         : point;
    Q_EMIT hinted(qt(why));
    return viewport()->update();
  }
  if (event->buttons() == Qt::NoButton && !space_held_) {
    viewport()->setCursor(scene_.port_at(point, port_reach(), false) ? Qt::CrossCursor
                                                                     : Qt::ArrowCursor);
  }
  // A click that slips by a pixel is no move.
  if (event->buttons() != Qt::NoButton && (event->pos() - pressed_at_).manhattanLength() < 4 &&
      scene_.dragged().empty())
    return;
  QGraphicsView::mouseMoveEvent(event);
}

void Canvas::mouseReleaseEvent(QMouseEvent* event) {
  if (std::exchange(panned_from_, std::nullopt)) return viewport()->unsetCursor();
  if (pull_) {
    pull_->pointer = mapToScene(event->pos());
    const bool only_clicked =
        (event->pos() - pressed_at_).manhattanLength() < QApplication::startDragDistance();
    return only_clicked ? cancel_pull() : finish_pull();
  }
  if (event->modifiers().testFlag(Qt::ShiftModifier)) event->setModifiers(Qt::ControlModifier);
  QGraphicsView::mouseReleaseEvent(event);
  const Positions dragged = scene_.dragged();
  if (dragged.empty()) return;
  move_components(editor_, dragged, tr("Move"));
  if (!scene_.dragged().empty()) scene_.follow_editor();  // It was refused.
}

void Canvas::mouseDoubleClickEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  QGraphicsItem* item = itemAt(event->pos());
  if (item == nullptr) return ask_for_component();
  if (const auto* component = qgraphicsitem_cast<ComponentItem*>(item))
    Q_EMIT opened(std::string{component->name()});
}

/// A wheel zooms about the pointer. Two fingers on a touchpad pan.
void Canvas::wheelEvent(QWheelEvent* event) {
  const bool touchpad = event->phase() != Qt::NoScrollPhase || event->angleDelta().x() != 0;
  if (touchpad && !event->modifiers().testFlag(Qt::ControlModifier))
    return pan_by(event->pixelDelta().isNull() ? event->angleDelta() / 2 : event->pixelDelta());
  const QPoint pointer = event->position().toPoint();
  const QPointF held = mapToScene(pointer);
  zoom_by(std::pow(1.2, event->angleDelta().y() / 120.0));
  pan_by(pointer - mapFromScene(held));
}

void Canvas::pan_by(QPoint pixels) {
  fitting_ = false;
  // There is always more room to pan into, at any zoom.
  const QRectF wanted = mapToScene(viewport()->rect().translated(-pixels)).boundingRect();
  if (!scene_.sceneRect().contains(wanted)) scene_.setSceneRect(scene_.sceneRect().united(wanted));
  horizontalScrollBar()->setValue(horizontalScrollBar()->value() - pixels.x());
  verticalScrollBar()->setValue(verticalScrollBar()->value() - pixels.y());
}

void Canvas::begin_pull(const PortRef& port, QPointF pointer) {
  pull_ = Pull{port, {}, pointer};
  for (const WireInfo& wire : editor_.picture().wires()) {
    if (!port.is_input || wire.to.text() != port.end.text()) continue;
    pull_ = Pull{{wire.from, false}, wire.key(), pointer};
    scene_.wire(wire.key())->hide();
    break;
  }
  scene_.light_ports([this](const PortRef& other) { return refusal_of(other).empty(); });
}

std::string Canvas::refusal_of(const PortRef& other) const {
  const PortRef& anchor = pull_->anchor;
  if (other.is_input == anchor.is_input) return "a wire leads from an output to an input";
  const WireInfo wire{anchor.is_input ? other.end : anchor.end,
                      anchor.is_input ? anchor.end : other.end};
  return wire.key() == pull_->replaces ? "" : editor_.picture().refusal(wire.from, wire.to);
}

void Canvas::finish_pull() {
  const Pull pull = *pull_;
  std::optional<PortRef> target = scene_.port_at(pull.pointer, port_reach(), true);
  // Let go on a component, the wire takes the first port that fits.
  const auto* card = qgraphicsitem_cast<ComponentItem*>(scene_.itemAt(pull.pointer, transform()));
  if (card != nullptr && card->name() != pull.anchor.end.component &&
      (!target || target->is_input == pull.anchor.is_input)) {
    const ComponentInfo& info = *editor_.picture().component(card->name());
    for (const PortInfo& port : pull.anchor.is_input ? info.outputs : info.inputs) {
      const PortRef candidate{{info.name, port.name}, !pull.anchor.is_input};
      const bool fits = refusal_of(candidate).empty();
      if (fits || !target) target = candidate;
      if (fits) break;
    }
  }
  const std::string why = target ? refusal_of(*target) : "";
  cancel_pull();
  if (!why.empty()) {
    Q_EMIT editor_.refused(qt(why));
  } else if (target) {
    add_wire(editor_, pull.anchor.is_input ? target->end : pull.anchor.end,
             pull.anchor.is_input ? pull.anchor.end : target->end, pull.replaces);
  } else if (!pull.replaces.empty()) {
    remove_places(editor_, {pull.replaces});
  }
}

void Canvas::cancel_pull() {
  if (!pull_) return;
  if (WireItem* picked = scene_.wire(std::exchange(pull_, std::nullopt)->replaces))
    picked->setVisible(true);
  scene_.light_ports({});
  Q_EMIT hinted({});
  viewport()->update();
}

}  // namespace tactus::studio
