#include <numbers>

#include <tactus/types/vehicle.hpp>

#include "standard_messages.hpp"

namespace tactus::ros {
namespace {

/// In the first place of a covariance: there is no estimate of the quantity itself.
constexpr double no_estimate = -1;

constexpr std::string_view xyz_members = "float64 x\nfloat64 y\nfloat64 z\n";

std::string geometry_definitions() {
  return dependency("geometry_msgs/Quaternion", std::string{xyz_members} + "float64 w\n") +
         dependency("geometry_msgs/Vector3", xyz_members);
}

template <class T>
T take_doubles(PayloadReader& in) {
  return std::bit_cast<T>(in.doubles<sizeof(T) / sizeof(double)>());
}

template <class T>
bool same_bits(const T& a, const T& b) {
  using Words = std::array<std::uint64_t, sizeof(T) / sizeof(std::uint64_t)>;
  return std::bit_cast<Words>(a) == std::bit_cast<Words>(b);
}

/// Drivers write 0 for a variance that they do not know.
double known_variance(double variance) { return variance > 0 ? variance : unknown; }

/// Drivers without an orientation often leave all four at 0, which is no rotation at all.
Quaternion known_rotation(const Quaternion& q) {
  return q.x == 0 && q.y == 0 && q.z == 0 && q.w == 0 ? Quaternion{} : q;
}

template <class T>
void read_estimate(PayloadReader& in, T& value, Vector3& variance) {
  value = take_doubles<T>(in);
  const auto matrix = in.doubles<9>();
  variance = {known_variance(matrix[0]), known_variance(matrix[4]), known_variance(matrix[8])};
  if (matrix[0] == no_estimate) {
    value = {};
    variance = {};
  }
}

/// What ROS writes where the variances are unknown.
template <class T>
std::array<double, 9> unknown_covariance(const T& value) {
  return {same_bits(value, T{}) ? no_estimate : 0};
}

template <class T>
void write_estimate(const T& value, const Vector3& variance, CdrWriter& out) {
  std::array<double, 9> matrix{variance.x, 0, 0, 0, variance.y, 0, 0, 0, variance.z};
  if (same_bits(variance, Vector3{})) {
    matrix = unknown_covariance(value);
  } else if (same_bits(matrix, unknown_covariance(value))) {
    matrix[1] = -0.0;  // The same number to others, but it tells us that the diagonal is meant.
  }
  out.put(&value, sizeof value, sizeof(double));
  out.put(matrix.data(), sizeof matrix, sizeof(double));
}

template <class T>
void read_own_estimate(PayloadReader& in, T& value, Vector3& variance) {
  value = take_doubles<T>(in);
  const auto matrix = in.doubles<9>();
  variance = same_bits(matrix, unknown_covariance(value))
                 ? Vector3{}
                 : Vector3{matrix[0], matrix[4], matrix[8]};
}

/// In the message's order.
template <class Sample, class Visitor>
void for_each_estimate(Sample& imu, Visitor visit) {
  visit(imu.orientation, imu.orientation_variance);
  visit(imu.gyro, imu.gyro_variance);
  visit(imu.accel, imu.accel_variance);
}

void read_imu(PayloadReader& in, SampleBuffer& sample) {
  Imu& imu = sample.as<Imu>();
  for_each_estimate(imu, [&](auto& value, auto& variance) { read_estimate(in, value, variance); });
  imu.orientation = known_rotation(imu.orientation);
}

void write_imu(const SampleView& sample, CdrWriter& out) {
  const auto imu = struct_of<Imu>(sample);
  for_each_estimate(imu,
                    [&](auto& value, auto& variance) { write_estimate(value, variance, out); });
}

void read_own_imu(PayloadReader& in, SampleBuffer& sample) {
  for_each_estimate(sample.as<Imu>(),
                    [&](auto& value, auto& variance) { read_own_estimate(in, value, variance); });
}

FixQuality quality_of(std::int8_t status) {
  switch (status) {
    case -1: return FixQuality::none;
    case 0: return FixQuality::single;
    case 1:  // Corrected from satellites or from the ground: ROS does not say if that is RTK.
    case 2: return FixQuality::differential;
    default: return FixQuality::unstated;
  }
}

void read_fix(PayloadReader& in, SampleBuffer& sample) {
  auto& fix = sample.as<GnssFix>();
  fix.quality = quality_of(in.number<std::int8_t>());
  in.number<std::uint16_t>();  // service
  auto position = take_doubles<Vector3>(in);
  auto matrix = in.doubles<9>();
  const bool has_covariance = in.number<std::uint8_t>() != 0;
  if (fix.quality == FixQuality::none) position = {};
  if (fix.quality == FixQuality::none || !has_covariance) matrix = {};
  fix.lat = position.x;
  fix.lon = position.y;
  fix.alt = position.z;
  fix.std_east = std::sqrt(known_variance(matrix[0]));
  fix.std_north = std::sqrt(known_variance(matrix[4]));
  fix.std_up = std::sqrt(known_variance(matrix[8]));
}

std::int8_t status_of(const GnssFix& fix) {
  if (std::isnan(fix.lat) || std::isnan(fix.lon)) return -1;
  switch (fix.quality) {
    case FixQuality::none: return -1;
    case FixQuality::differential: return 1;
    case FixQuality::rtk_fixed:
    case FixQuality::rtk_float: return 2;
    default: return 0;
  }
}

void write_fix(const SampleView& sample, CdrWriter& out) {
  constexpr std::uint16_t gps = 1;
  constexpr std::uint8_t diagonal_known = 2;
  const auto fix = struct_of<GnssFix>(sample);
  out.number(status_of(fix));
  out.number(gps);
  out.number(fix.lat);
  out.number(fix.lon);
  out.number(std::isnan(fix.geoid_separation) ? fix.alt : fix.alt + fix.geoid_separation);
  const std::array<double, 9> matrix{fix.std_east, 0, 0, 0, fix.std_north, 0, 0, 0, fix.std_up};
  const bool known = !std::isnan(fix.std_east) && !std::isnan(fix.std_north);
  for (const double deviation : matrix)
    out.number(known && !std::isnan(deviation) ? deviation * deviation : 0.0);
  out.number(known ? diagonal_known : std::uint8_t{0});
}

/// Yaw, then pitch, then roll. The quaternion need not have unit length.
void set_angles(const Quaternion& q, Pose& pose) {
  const auto [x, y, z, w] = q;
  const double sine = 2 * (w * y - z * x) / (x * x + y * y + z * z + w * w);
  pose.pitch = std::asin(std::clamp(sine, -1.0, 1.0));
  if (std::abs(sine) > 1 - 1e-14) {  // Straight up or down, roll and yaw turn about one axis.
    pose.roll = 0;
    pose.yaw = std::remainder(2 * std::atan2(z, w), 2 * std::numbers::pi);
    return;
  }
  pose.roll = std::atan2(2 * (w * x + y * z), w * w - x * x - y * y + z * z);
  pose.yaw = std::atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
}

void read_odometry(PayloadReader& in, SampleBuffer& sample) {
  Pose& pose = sample.as<Pose>();
  in.string();  // child_frame_id
  pose.position = take_doubles<Vector3>(in);
  set_angles(known_rotation(take_doubles<Quaternion>(in)), pose);
  const auto matrix = in.doubles<36>();
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    const bool known = matrix[i / 6 * 7] > 0 && matrix[i % 6 * 7] > 0;  // Both its variances.
    pose.covariance[i] = known ? matrix[i] : unknown;
  }
  pose.velocity = take_doubles<Vector3>(in);
  pose.turn_rate = take_doubles<Vector3>(in);
  in.doubles<36>();  // The covariance of those two, for which a pose has no place.
}

/// One NaN would spoil a node's transforms, and a filter in the plane knows no height or tilt.
void write_odometry(const SampleView& sample, CdrWriter& out) {
  const auto pose = struct_of<Pose>(sample);
  const auto or_zero = [](double value) { return std::isnan(value) ? 0 : value; };
  const auto put = [&](const Vector3& vector) {
    for (const double value : {vector.x, vector.y, vector.z}) out.number(or_zero(value));
  };
  const auto half = [&](double angle) {
    return std::pair{std::cos(or_zero(angle) / 2), std::sin(or_zero(angle) / 2)};
  };
  const auto [cr, sr] = half(pose.roll);
  const auto [cp, sp] = half(pose.pitch);
  const auto [cy, sy] = half(pose.yaw);
  put(pose.position);
  put({sr * cp * cy - cr * sp * sy, cr * sp * cy + sr * cp * sy, cr * cp * sy - sr * sp * cy});
  out.number(cr * cp * cy + sr * sp * sy);
  for (const double value : pose.covariance) out.number(or_zero(value));
  put(pose.velocity);
  put(pose.turn_rate);
  const std::array<double, 36> not_known{};
  out.put(not_known.data(), sizeof not_known, sizeof(double));
}

}  // namespace

StandardMessage imu_message() {
  return {"sensor_msgs/msg/Imu",
          std::string{header_line} +
              "geometry_msgs/Quaternion orientation\nfloat64[9] orientation_covariance\n"
              "geometry_msgs/Vector3 angular_velocity\nfloat64[9] angular_velocity_covariance\n"
              "geometry_msgs/Vector3 linear_acceleration\n"
              "float64[9] linear_acceleration_covariance\n" +
              geometry_definitions(),
          type_of<Imu>(),
          read_imu,
          write_imu,
          read_own_imu};
}

StandardMessage fix_message() {
  return {"sensor_msgs/msg/NavSatFix",
          std::string{header_line} +
              "NavSatStatus status\nfloat64 latitude\nfloat64 longitude\nfloat64 altitude\n"
              "float64[9] position_covariance\nuint8 position_covariance_type\n" +
              dependency("sensor_msgs/NavSatStatus", "int8 status\nuint16 service\n"),
          type_of<GnssFix>(),
          read_fix,
          nullptr,
          nullptr,
          write_fix};
}

StandardMessage odometry_message() {
  return {
      "nav_msgs/msg/Odometry",
      std::string{header_line} +
          "string child_frame_id\ngeometry_msgs/PoseWithCovariance pose\n"
          "geometry_msgs/TwistWithCovariance twist\n" +
          dependency("geometry_msgs/PoseWithCovariance", "Pose pose\nfloat64[36] covariance\n") +
          dependency("geometry_msgs/TwistWithCovariance", "Twist twist\nfloat64[36] covariance\n") +
          dependency("geometry_msgs/Pose", "Point position\nQuaternion orientation\n") +
          dependency("geometry_msgs/Twist", "Vector3 linear\nVector3 angular\n") +
          dependency("geometry_msgs/Point", xyz_members) + geometry_definitions(),
      type_of<Pose>(),
      read_odometry,
      nullptr,
      nullptr,
      write_odometry};
}

}  // namespace tactus::ros
