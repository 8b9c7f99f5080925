#pragma once

#include <tactus/sdk.hpp>

namespace tactus::sim {

PackageEntry camera_component();
PackageEntry lidar_component();
PackageEntry path_follower_component();
PackageEntry radar_component();
PackageEntry scene_component();
PackageEntry ultrasonic_component();
PackageEntry vehicle_component();

}  // namespace tactus::sim
