#pragma once

#include "../image.hpp"
#include "road_camera.hpp"

namespace tactus::vision {

/// The lane that the camera is in, from one bgr8 image alone, with the origin on the road below the
/// camera. If it is not valid, all its numbers are unknown.
Lanes find_lanes(const View& image, const RoadCamera& camera);

}  // namespace tactus::vision
