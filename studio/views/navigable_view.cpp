#include "navigable_view.hpp"

#include <QMouseEvent>

namespace tactus::studio {
namespace {

constexpr double zoom_per_notch = 1.3;
constexpr double pan_per_key = 40;
/// Less than this is a click with an unsteady hand.
constexpr double least_drag = 4;

}  // namespace

NavigableView::NavigableView() {
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
}

void NavigableView::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return event->ignore();
  if (const auto entry = legend_.entry_at(event->position())) {
    legend_.toggle(*entry);
  } else {
    grip_ = event->position();
  }
  update();
}

void NavigableView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF at = event->position();
  pointer_ = at;
  if (!grip_) {
    setCursor(legend_.entry_at(at) ? Qt::PointingHandCursor : Qt::ArrowCursor);
  } else if (dragging_ || (at - *grip_).manhattanLength() >= least_drag) {
    dragging_ = true;
    setCursor(Qt::ClosedHandCursor);
    pan(at - *grip_);
    grip_ = at;
  }
  update();
}

void NavigableView::mouseReleaseEvent(QMouseEvent* /*event*/) {
  grip_.reset();
  dragging_ = false;
  unsetCursor();
  update();
}

void NavigableView::mouseDoubleClickEvent(QMouseEvent* event) {
  if (legend_.entry_at(event->position())) return mousePressEvent(event);
  go_home();
  update();
}

void NavigableView::wheelEvent(QWheelEvent* event) {
  const double notches = std::clamp(event->angleDelta().y() / 120.0, -20.0, 20.0);
  if (notches == 0) return event->ignore();
  zoom(event->position(), std::pow(zoom_per_notch, notches), event->modifiers());
  update();
}

void NavigableView::keyPressEvent(QKeyEvent* event) {
  const QPointF middle = QRectF{rect()}.center();
  switch (event->key()) {
    case Qt::Key_Plus:
    case Qt::Key_Equal: zoom(middle, zoom_per_notch, {}); break;
    case Qt::Key_Minus: zoom(middle, 1 / zoom_per_notch, {}); break;
    case Qt::Key_Left: pan({pan_per_key, 0}); break;
    case Qt::Key_Right: pan({-pan_per_key, 0}); break;
    case Qt::Key_Up: pan({0, pan_per_key}); break;
    case Qt::Key_Down: pan({0, -pan_per_key}); break;
    case Qt::Key_Home: go_home(); break;
    default: return event->ignore();
  }
  update();
}

void NavigableView::leaveEvent(QEvent* /*event*/) {
  pointer_.reset();
  update();
}

}  // namespace tactus::studio
