#pragma once

#include "painted_view.hpp"
#include "range.hpp"

namespace tactus::studio {

/// `display.gauge`.
class GaugeView : public PaintedView {
public:
  QSize sizeHint() const override { return {260, 200}; }

  /// NaN before any data.
  double value() const;

private:
  struct Dial;

  std::shared_ptr<Feed> make_feed(const ViewSpec::Input& input) override;
  void apply() override;
  void paint(QPainter& painter) override;

  void paint_scale(QPainter& painter, const Dial& dial) const;
  void paint_number(QPainter& painter, const Dial& dial, double value, const QColor& color) const;

  Range scale_;
  std::optional<Range> normal_;
  QString name_;
  QString unit_;
  int decimals_ = 0;
};

}  // namespace tactus::studio
