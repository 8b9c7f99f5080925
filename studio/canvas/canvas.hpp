#pragma once

#include <QGraphicsView>

#include "studio/canvas/scene.hpp"

class QMimeData;

namespace tactus::studio {

/// The palette's drags carry a component's type under this name.
inline constexpr const char* component_mime_type = "application/x-tactus-component";

/// Where a diagram is drawn: turns the mouse, keys and drops into edits.
/// canvas.cpp has the view and the drops, and canvas_pointer.cpp the mouse.
class Canvas : public QGraphicsView {
  Q_OBJECT

public:
  explicit Canvas(Editor& editor);
  ~Canvas() override;

  Scene& diagram() { return scene_; }

  /// Shows all, and goes on doing so as the window changes, until the user moves the view or edits.
  void fit();
  void zoom_by(double factor);
  double zoom() const { return transform().m11(); }
  void go_to(const std::string& place);

  /// Under the pointer, or else at a free spot near the middle.
  Position free_spot() const;
  void add(const std::string& type, Position at);
  /// Opens a box at the pointer, for typing a component's name.
  void ask_for_component(const QString& typed = {});
  void rename_selected();
  void copy() const;
  void paste();
  void duplicate();

  /// PNG or SVG, by the name. False if it cannot be written.
  bool export_to(const QString& file);

Q_SIGNALS:
  void opened(const std::string& component);
  void hinted(const QString& text);

private:
  /// A wire that is being drawn, from one of its ends.
  struct Pull {
    PortRef anchor;
    std::string replaces{};  ///< The wire that was picked up by its input.
    QPointF pointer{};
  };

  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void keyReleaseEvent(QKeyEvent* event) override;
  void focusOutEvent(QFocusEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dragMoveEvent(QDragMoveEvent* event) override;
  void dragLeaveEvent(QDragLeaveEvent* /*event*/) override {}
  void dropEvent(QDropEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  bool viewportEvent(QEvent* event) override;
  void drawBackground(QPainter* painter, const QRectF& rect) override;
  void drawForeground(QPainter* painter, const QRectF& rect) override;

  double port_reach() const { return std::min(dot_reach / std::min(zoom(), 1.0), 2 * dot_reach); }
  void begin_pull(const PortRef& port, QPointF pointer);
  std::string refusal_of(const PortRef& other) const;
  void finish_pull();
  void cancel_pull();
  void pan_by(QPoint pixels);
  void nudge(QPointF by);

  static constexpr double dot_reach = 9;

  Editor& editor_;
  Scene scene_;
  std::optional<Pull> pull_;
  std::optional<QPoint> panned_from_;
  QPoint pressed_at_;
  bool space_held_ = false;
  bool fitting_ = true;
};

}  // namespace tactus::studio
