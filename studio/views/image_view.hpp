#pragma once

#include "image_feeds.hpp"
#include "navigable_view.hpp"

namespace tactus::studio {

/// `display.image`.
class ImageView : public NavigableView {
public:
  QSize sizeHint() const override { return {440, 300}; }

  /// Where the whole picture lies in the view, as last painted or moved by the user.
  const QRectF& picture_area() const { return area_; }
  /// "12, 34   R 1  G 2  B 3"; empty beside the picture.
  QString read_out_at(QPointF at) const;
  /// Why the last frame cannot be shown; empty if it can.
  const QString& frame_fault() const { return frame_fault_; }

private:
  std::shared_ptr<Feed> make_feed(const ViewSpec::Input& input) override;
  void apply() override;
  void paint(QPainter& painter) override;
  void zoom(QPointF at, double factor, Qt::KeyboardModifiers modifiers) override;
  void pan(QPointF by) override;
  void go_home() override { zoomed_ = false; }

  void develop();
  QRectF fitted_area() const;
  void paint_picture(QPainter& painter);
  void paint_overlay(QPainter& painter, const Overlay& overlay, const QColor& color) const;

  std::shared_ptr<FrameClock> clock_ = std::make_shared<FrameClock>();
  std::optional<std::size_t> frame_input_;
  std::optional<Frame> frame_;
  QImage picture_;
  QImage reduced_;  ///< The picture, averaged down to the size at which it was last shown.
  QString frame_fault_;
  QRectF area_;
  bool zoomed_ = false;
};

}  // namespace tactus::studio
