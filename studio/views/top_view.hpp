#pragma once

#include "ground_painting.hpp"
#include "navigable_view.hpp"

namespace tactus::studio {

/// `display.top_view`. It fits everything in, or follows the vehicle; F changes between the two.
class TopView : public NavigableView {
public:
  QSize sizeHint() const override { return {420, 340}; }

  /// As last painted, and moved by the user since.
  const GroundFrame& frame() const { return frame_; }
  Sketch sketch(std::size_t input) const { return feed<GroundFeed>(input).sketch(); }

protected:
  void keyPressEvent(QKeyEvent* event) override;

private:
  std::shared_ptr<Feed> make_feed(const ViewSpec::Input& input) override;
  void apply() override;
  void forget() override;
  void paint(QPainter& painter) override;
  void zoom(QPointF at, double factor, Qt::KeyboardModifiers modifiers) override;
  void pan(QPointF by) override;
  void go_home() override;

  void aim(const Bounds& bounds);
  void paint_points(QPainter& painter, std::size_t input, std::vector<QPointF> points) const;
  void paint_footer(QPainter& painter) const;

  std::shared_ptr<Ground> ground_;
  GroundFrame frame_;
  bool follow_property_ = false;

  // What the user has chosen.
  bool follow_ = false;
  bool held_ = false;
  double magnification_ = 1;  ///< While following.
};

}  // namespace tactus::studio
