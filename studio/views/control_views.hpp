#pragma once

#include "range.hpp"
#include "view.hpp"

class QDoubleSpinBox;
class QLabel;
class QPushButton;
class QSlider;

namespace tactus::studio {

/// A view with no inputs, which acts on its own component.
class ControlView : public View {
public:
  explicit ControlView(ViewControls controls) : controls_(std::move(controls)) {}

  std::vector<std::shared_ptr<engine::Tap>> begin_run() override { return {}; }
  void refresh() override {}

protected:
  const ViewControls& controls() const { return controls_; }
  void paintEvent(QPaintEvent* event) override;

private:
  ViewControls controls_;
};

/// `display.slider`: a slider, and a box for typing an exact value.
class SliderView : public ControlView {
public:
  explicit SliderView(ViewControls controls);

  void configure(const ViewSpec& spec) override;
  QSize sizeHint() const override { return {280, minimumSizeHint().height()}; }

private:
  void show_value(double value);
  void choose(double value);

  QSlider* slider_;
  QDoubleSpinBox* box_;
  QLabel* low_label_;
  QLabel* high_label_;
  Range scale_{0, 1};
  double notch_ = 1;  ///< What one position of the slider is worth.
};

/// `display.button`.
class ButtonView : public ControlView {
public:
  explicit ButtonView(ViewControls controls);

  void configure(const ViewSpec& spec) override;
  std::vector<std::shared_ptr<engine::Tap>> begin_run() override;
  QSize sizeHint() const override { return {200, minimumSizeHint().height()}; }

private:
  QPushButton* button_;
};

}  // namespace tactus::studio
