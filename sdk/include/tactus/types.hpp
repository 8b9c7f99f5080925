#pragma once

// The standard sample types. Units are SI, but for latitude and longitude in degrees. A vehicle's
// axes are x forward, y left, z up; the world's are east, north, up. What is unknown is NaN.
// Numbers, bool and Time are sample types as they are.

#include <tactus/types/basic.hpp>
#include <tactus/types/perception.hpp>
#include <tactus/types/vehicle.hpp>

namespace tactus {

inline const std::vector<TypePtr>& standard_types() {
  static const std::vector<TypePtr> types{
      type_of<bool>(),          type_of<std::int8_t>(),   type_of<std::uint8_t>(),
      type_of<std::int16_t>(),  type_of<std::uint16_t>(), type_of<std::int32_t>(),
      type_of<std::uint32_t>(), type_of<std::int64_t>(),  type_of<std::uint64_t>(),
      type_of<float>(),         type_of<double>(),        type_of<Time>(),
      type_of<Text>(),          type_of<Bytes>(),         type_of<Vector3>(),
      type_of<Quaternion>(),    type_of<Vector>(),        type_of<Matrix>(),
      type_of<Image>(),         type_of<PointCloud>(),    type_of<LaserScan>(),
      type_of<CanFrame>(),      type_of<GnssFix>(),       type_of<Imu>(),
      type_of<Speed>(),         type_of<WheelSpeeds>(),   type_of<Pose>(),
      type_of<Path>(),          type_of<Lanes>(),         type_of<Objects>()};
  return types;
}

}  // namespace tactus
