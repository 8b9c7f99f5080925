#pragma once

#include <tactus/type.hpp>

namespace tactus::ros {

struct SchemaText {
  std::string name;  ///< Such as `tactus_msgs/msg/GnssFix`.
  std::string text;  ///< In `ros2msg`.
};

/// A header, the type's fields and then its elements, under names that ROS 2 allows.
SchemaText own_schema(const Type& type);

}  // namespace tactus::ros
