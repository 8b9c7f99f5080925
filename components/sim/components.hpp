#pragma once

#include <tactus/sdk.hpp>

namespace tactus::sim {

PackageEntry vehicle_component();

}  // namespace tactus::sim
