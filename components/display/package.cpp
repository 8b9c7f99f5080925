#include "components.hpp"

using namespace tactus::display;

TACTUS_PACKAGE("display", plot_component(), top_view_component(), image_component(),
               table_component(), gauge_component(), slider_component(), button_component())
