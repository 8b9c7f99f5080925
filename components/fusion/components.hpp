#pragma once

#include <tactus/sdk.hpp>

namespace tactus::fusion {

PackageEntry imu_mounting_component();
PackageEntry odometry_speed_component();
PackageEntry particle_filter_component();
PackageEntry plain_kalman_component();
PackageEntry pose_error_component();
PackageEntry vehicle_ekf_component();

}  // namespace tactus::fusion
