#pragma once

#include "endpoints.hpp"

namespace tactus::net {

/// ROS 2's profiles: reliable; best effort; reliable, and kept for subscribers that come late.
enum class RosQos { standard, sensor_data, transient_local };

/// By ROS 2's rules: letters, digits and `_` between slashes, and no digit first in a part.
bool is_topic_name(std::string_view name);

/// What ROS 2 makes in DDS of `/imu` and `sensor_msgs/msg/Imu`. A depth of 0 is the profile's.
Topic ros_topic(std::string_view name, std::string_view message, RosQos qos, int depth);

}  // namespace tactus::net
