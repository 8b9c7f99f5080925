#pragma once

#include "navigable_view.hpp"
#include "plot_feed.hpp"
#include "plot_painting.hpp"

namespace tactus::studio {

/// `display.plot`, and the plot of a probe. It follows the newest samples until it is panned, or
/// zoomed into the past. Ctrl and the wheel zoom the values; A shows all of the time.
class PlotView : public NavigableView {
public:
  QSize sizeHint() const override { return {480, 240}; }

  /// As last painted, and moved by the user since.
  const PlotFrame& frame() const { return frame_; }
  bool following() const { return !held_times_; }
  /// What the cursor at `x` reads on a curve: the nearest reading, which may be a gap.
  std::optional<Reading> reading_at(std::size_t curve, double x) const;
  std::size_t bytes_used() const;

protected:
  void keyPressEvent(QKeyEvent* event) override;

private:
  struct Curve {
    std::size_t input;
    std::size_t index;  ///< In its feed.
    QString name;
    QString unit;
  };

  std::shared_ptr<Feed> make_feed(const ViewSpec::Input& input) override;
  void apply() override;
  void forget() override;
  void paint(QPainter& painter) override;
  void zoom(QPointF at, double factor, Qt::KeyboardModifiers modifiers) override;
  void pan(QPointF by) override;
  void go_home() override;

  template <class Reader>
  auto read(const Curve& curve, Reader reader) const {
    return feed<PlotFeed>(curve.input).read(curve.index, reader);
  }
  Columns columns_of(const Curve& curve, Range times, std::size_t count) const;
  Range recorded_times() const;
  Range times_in_view() const;
  Range values_in(Range times) const;
  void hold(Range times);
  std::vector<Tick> lay_out(const QFontMetricsF& metrics);
  void paint_cursor(QPainter& painter, double x) const;
  QString time_heading(double time) const;

  std::vector<Curve> curves_;
  QString shared_unit_;
  std::shared_ptr<TimeOrigin> origin_ = std::make_shared<TimeOrigin>();
  double window_ = 0;  ///< In seconds; 0 for everything.
  std::optional<Range> y_range_;
  PlotFrame frame_;

  // What the user has chosen.
  std::optional<double> zoomed_window_;
  std::optional<Range> held_times_;
  std::optional<Range> held_values_;
};

}  // namespace tactus::studio
