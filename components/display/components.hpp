#pragma once

#include <tactus/sdk.hpp>

namespace tactus::display {

// values.cpp
PackageEntry plot_component();
PackageEntry table_component();
PackageEntry gauge_component();

// scenes.cpp
PackageEntry top_view_component();
PackageEntry image_component();

// controls.cpp
PackageEntry slider_component();
PackageEntry button_component();

}  // namespace tactus::display
