#pragma once

#include <tactus/sdk.hpp>

namespace tactus::record {

PackageEntry player_component();
PackageEntry recorder_component();

}  // namespace tactus::record
