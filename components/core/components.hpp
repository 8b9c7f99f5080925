#pragma once

#include <tactus/sdk.hpp>

namespace tactus::core {

// signal.cpp
PackageEntry signal_component();

// math.cpp
PackageEntry gain_component();

// sinks.cpp
PackageEntry sink_component();

}  // namespace tactus::core
