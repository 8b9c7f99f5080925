#pragma once

#include "legend.hpp"
#include "painted_view.hpp"

namespace tactus::studio {

/// Gives the plot, the top view and the image the same manners. The wheel, + and - zoom; a drag and
/// the arrows pan; a double click and Home undo both; a click on the legend hides an entry.
class NavigableView : public PaintedView {
public:
  NavigableView();

  const Legend& legend() const { return legend_; }

protected:
  Legend& edit_legend() { return legend_; }
  /// Where the mouse hovers; nothing while it drags or is elsewhere.
  std::optional<QPointF> pointer() const { return grip_ ? std::nullopt : pointer_; }

  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;

private:
  /// A factor above 1 magnifies.
  virtual void zoom(QPointF at, double factor, Qt::KeyboardModifiers modifiers) = 0;
  /// Moves the content by so many pixels.
  virtual void pan(QPointF by) = 0;
  virtual void go_home() = 0;

  Legend legend_;
  std::optional<QPointF> pointer_;
  std::optional<QPointF> grip_;  ///< Where the content is held.
  bool dragging_ = false;
};

}  // namespace tactus::studio
