#pragma once

#include <tactus/types/basic.hpp>

namespace tactus {

enum class PixelFormat : std::uint8_t {
  mono8,
  mono16,
  rgb8,
  bgr8,
  rgba8,
  bgra8,
  yuyv,
  uyvy,
  float32,
  jpeg,
  png,
  bayer_rggb8,
  bayer_bggr8,
  bayer_gbrg8,
  bayer_grbg8
};

/// `height` rows of `stride` bytes; or, for `jpeg` and `png`, the bytes of such a file.
struct Image {
  using Element = std::uint8_t;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t stride = 0;
  PixelFormat format = PixelFormat::mono8;

  static void describe(Fields<Image>& f) {
    f.name("image").add("width", &Image::width, "px").add("height", &Image::height, "px");
    f.add("stride", &Image::stride, "B").add("format", &Image::format).elements("data");
  }
};

struct Point {
  float x = unknown;
  float y = unknown;
  float z = unknown;
  float intensity = unknown;

  static void describe(Fields<Point>& f) {
    f.name("point").add("x", &Point::x, "m").add("y", &Point::y, "m").add("z", &Point::z, "m");
    f.add("intensity", &Point::intensity);
  }
};

struct PointCloud {
  using Element = Point;
  std::uint32_t rows = 1;  ///< More than 1 when the points form a grid, row after row.

  static void describe(Fields<PointCloud>& f) {
    f.name("point_cloud").add("rows", &PointCloud::rows).elements("points");
  }
};

struct Beam {
  float range = unknown;
  float intensity = unknown;

  static void describe(Fields<Beam>& f) {
    f.name("beam").add("range", &Beam::range, "m").add("intensity", &Beam::intensity);
  }
};

/// Beam `i` points `angle_min + i * angle_step` counter-clockwise from x.
struct LaserScan {
  using Element = Beam;
  float angle_min = unknown;
  float angle_step = unknown;
  float time_step = unknown;  ///< From beam to beam. The timestamp is that of the first.
  float scan_time = unknown;  ///< From scan to scan.
  float range_min = unknown;
  float range_max = unknown;

  static void describe(Fields<LaserScan>& f) {
    f.name("laser_scan");
    f.add("angle_min", &LaserScan::angle_min, "rad")
        .add("angle_step", &LaserScan::angle_step, "rad");
    f.add("time_step", &LaserScan::time_step, "s").add("scan_time", &LaserScan::scan_time, "s");
    f.add("range_min", &LaserScan::range_min, "m").add("range_max", &LaserScan::range_max, "m");
    f.elements("beams");
  }
};

/// On the ground, in the vehicle's axes: y = offset + slope * x + curvature * x^2 / 2.
/// In the image it runs from (x0, y0), the near end, to (x1, y1).
struct LaneLine {
  double offset = unknown;
  double slope = unknown;
  double curvature = unknown;
  double x0 = unknown;
  double y0 = unknown;
  double x1 = unknown;
  double y1 = unknown;

  static void describe(Fields<LaneLine>& f) {
    f.name("lane_line").add("offset", &LaneLine::offset, "m").add("slope", &LaneLine::slope);
    f.add("curvature", &LaneLine::curvature, "1/m");
    f.add("x0", &LaneLine::x0, "px").add("y0", &LaneLine::y0, "px");
    f.add("x1", &LaneLine::x1, "px").add("y1", &LaneLine::y1, "px");
  }
};

/// The lane that the vehicle is in.
struct Lanes {
  bool valid = false;
  double offset = unknown;  ///< How far the vehicle is left of the lane's centre.
  double width = unknown;
  LaneLine left{};
  LaneLine right{};

  static void describe(Fields<Lanes>& f) {
    f.name("lanes").add("valid", &Lanes::valid);
    f.add("offset", &Lanes::offset, "m").add("width", &Lanes::width, "m");
    f.add("left", &Lanes::left).add("right", &Lanes::right);
  }
};

enum class ObjectClass : std::uint8_t { other, car, truck, bus, motorcycle, bicycle, pedestrian };

/// An obstacle, in the vehicle's axes and relative to it.
struct Object {
  std::int64_t id = -1;  ///< Lasts as long as its track; -1 for a single detection.
  ObjectClass category = ObjectClass::other;
  double confidence = unknown;  ///< From 0 to 1.
  Vector3 position{};
  Vector3 velocity{};
  Vector3 size{};
  double yaw = unknown;
  /// Of x, y and their velocities; row after row.
  std::array<double, 16> covariance = detail::all_unknown<16>();

  static void describe(Fields<Object>& f) {
    f.name("object").add("id", &Object::id).add("category", &Object::category);
    f.add("confidence", &Object::confidence).add("position", &Object::position, "m");
    f.add("velocity", &Object::velocity, "m/s").add("size", &Object::size, "m");
    f.add("yaw", &Object::yaw, "rad").add("covariance", &Object::covariance);
  }
};

struct Objects {
  using Element = Object;
  static void describe(Fields<Objects>& f) { f.name("objects").elements("objects"); }
};

}  // namespace tactus
