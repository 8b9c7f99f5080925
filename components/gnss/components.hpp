#pragma once

#include <tactus/sdk.hpp>

namespace tactus::gnss {

PackageEntry to_geodetic_component();
PackageEntry to_local_component();

}  // namespace tactus::gnss
