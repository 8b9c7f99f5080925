#include "studio/views/view.hpp"

#include "control_views.hpp"
#include "gauge_view.hpp"
#include "image_view.hpp"
#include "plot_view.hpp"
#include "table_view.hpp"
#include "top_view.hpp"

namespace tactus::studio {

std::unique_ptr<View> make_view(const std::string& type, ViewControls controls) {
  if (type == "display.plot") return std::make_unique<PlotView>();
  if (type == "display.top_view") return std::make_unique<TopView>();
  if (type == "display.image") return std::make_unique<ImageView>();
  if (type == "display.table") return std::make_unique<TableView>();
  if (type == "display.gauge") return std::make_unique<GaugeView>();
  if (type == "display.slider") return std::make_unique<SliderView>(std::move(controls));
  if (type == "display.button") return std::make_unique<ButtonView>(std::move(controls));
  return nullptr;
}

}  // namespace tactus::studio
