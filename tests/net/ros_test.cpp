#include <fmt/core.h>

#include <tactus/reflect.hpp>
#include <tactus/ros/message_codec.hpp>
#include <tactus/types.hpp>

#include "net/ros_topic.hpp"
#include "net/route.hpp"
#include "rig.hpp"
#include "support/data.hpp"

using namespace test;

namespace {

template <class T>
T through_ros(const std::string& message, const T& value) {
  tactus::ros::MessageCodec codec{message, "map", "car"};
  std::vector<std::byte> bytes;
  codec.encode({tactus::Time{7}, &value}, bytes);
  const tactus::ros::SampleView back = codec.decode(bytes, {});
  CHECK(back.timestamp == tactus::Time{7});
  return tactus::detail::load<T>(back.data);
}

std::string printing_subscriber(const std::string& properties) {
  return fmt::format(R"(components:
  net: {{type: net.ros_subscriber, properties: {{topic: /test, message: std_msgs/Float64, {}}}}}
  show: {{type: core.print}}
wires: [net.out -> show.in]
)",
                     properties);
}

}  // namespace

TEST_CASE("a program on Fast DDS exchanges an Imu and an Image with us both ways") {
  const std::string node_program = build_dir() / "tests/bin/fast_dds_node";
  if (!std::filesystem::exists(node_program)) {
    WARN("SKIPPED: Fast DDS is not installed");
    return;
  }
  if (!isolate()) return;
  const Scratch folder;
  std::string rows =
      "time_s,accel.x,accel.y,accel.z,gyro.x,gyro.y,gyro.z,accel_variance.x,"
      "accel_variance.y,accel_variance.z,orientation.x,orientation.y,orientation.z,"
      "orientation.w\n";
  for (int i = 0; i < 2000; ++i)
    rows += fmt::format("{}.{}00000042,1,2,3,4,5,6,7,8,9,0.6,0,0,0.8\n", 1000 + i / 10, i % 10);
  // The image that we publish is the one that we got, so its bytes are checked both ways.
  Instance run{fmt::format(R"(components:
  file: {{type: io.csv_reader, properties: {{file: {}, type: imu}}}}
  imu_out: {{type: net.ros_publisher, properties: {{topic: /tactus/imu, domain: 7, frame: body}}}}
  imu_in: {{type: net.ros_subscriber, properties: {{topic: /node/imu, domain: 7, message: sensor_msgs/msg/Imu}}}}
  image_in: {{type: net.ros_subscriber, properties: {{topic: /node/image, domain: 7, message: sensor_msgs/msg/Image, qos: sensor_data}}}}
  image_out: {{type: net.ros_publisher, properties: {{topic: /tactus/image, domain: 7}}}}
  log: {{type: io.csv_writer, properties: {{file: imu.csv}}}}
  imu: {{type: core.print}}
  image: {{type: core.print, properties: {{fields: [width, height, stride, format, data.300]}}}}
wires: [file.out -> imu_out.in, imu_in.out -> log.in, imu_in.out -> imu.in,
        image_in.out -> image_out.in, image_in.out -> image.in]
)",
                           folder.write("in.csv", rows))};
  const Program node{{node_program, "7"}, folder.path()};
  const auto both = [](const std::string& text, const char* one, const char* other) {
    return text.find(one) < text.rfind('\n') + 1 && text.find(other) < text.rfind('\n') + 1;
  };
  wait_until([&] {
    return both(node.out(), "Imu_", "Image_") && both(run.program.out(), "imu at", "image at");
  });
  const Outcome ours = run.stop();

  std::uint32_t hash = 0;
  for (std::uint32_t i = 0; i < 963 * 201; ++i) hash = hash * 31 + i % 251;
  CHECK_THAT(node.out(), has("42 body 0.6 0 0 0.8 0 0 0 0 0 0 0 0 0 4 5 6 0 0 0 0 0 0 0 0 0 "
                             "1 2 3 7 0 0 0 8 0 0 0 9\n"));
  CHECK_THAT(node.out(),
             has(fmt::format("Image_ 1700000001 5 tactus 201 321 rgb8 0 963 193563 #{}\n", hash)));
  CHECK(split(run.folder.read("imu.csv")).at(1) ==
        "1700000000.123456789,1.5,-2.5,9.81,0.1,0.2,0.3,0,0,0.6,0.8,4,5,6,nan,nan,nan,0.01,0.02,0."
        "03");
  CHECK_THAT(ours.out, has("width=321 px, height=201 px, stride=963 B, format=2, data.300=49"));
}

TEST_CASE("transient local gives a late subscriber the last samples") {
  if (!isolate()) return;
  Instance publisher{R"(components:
  count: {type: core.signal, properties: {shape: counter, count: 10}}
  clock: {type: core.signal}
  net: {type: net.ros_publisher, properties: {topic: test, qos: transient_local, depth: 3}}
  show: {type: core.print}
wires: [count.out -> net.in, count.out -> show.in]
)"};
  publisher.await_lines(10);
  Instance subscriber{printing_subscriber("qos: transient_local")};
  subscriber.await_lines(3);
  subscriber.stop();
  CHECK(numbers_of(subscriber) == std::vector<std::int64_t>{7, 8, 9});
}

TEST_CASE("a quality of service that does not fit is named on both sides") {
  if (!isolate()) return;
  Instance publisher{R"(components:
  count: {type: core.signal}
  net: {type: net.ros_publisher, properties: {topic: test, qos: sensor_data}}
wires: [count.out -> net.in]
)"};
  Instance demanding{printing_subscriber("qos: default")};
  Instance fitting{printing_subscriber("qos: sensor_data")};
  demanding.await_message("set sensor_data");
  publisher.await_message("asks for more than this 'qos' offers");
  fitting.await_lines(3);
  CHECK(demanding.stop().out.empty());
}

TEST_CASE("a subscriber drops and counts malformed and oversized messages") {
  using namespace tactus;
  if (!isolate()) return;
  Instance subscriber{printing_subscriber("max_size: 100")};
  const net::RawWriter writer{net::join({}), net::ros_topic("test", "std_msgs/msg/Float64", {}, 0)};
  wait_until([&] { return writer.readers().now == 1; });
  const double value = 5;
  std::vector<std::byte> good;
  ros::MessageCodec{"std_msgs/Float64"}.encode({{}, &value}, good);
  const std::vector<std::byte> surplus(200);
  for (const net::RawParts parts :
       {net::RawParts{std::span{good}.first(8), {}}, {good, surplus}, {good, {}}})
    REQUIRE(writer.write(parts, std::chrono::seconds{60}));
  subscriber.await_lines(1);
  subscriber.stop();
  CHECK(numbers_of(subscriber) == std::vector<std::int64_t>{5});
  CHECK(subscriber.counter("malformed") == 1);
  CHECK(subscriber.counter("oversized") == 1);
}

TEST_CASE("a fix and a pose keep what NavSatFix and Odometry can hold") {
  using namespace tactus;
  const auto fix = through_ros("sensor_msgs/NavSatFix", GnssFix{.lat = 48.5,
                                                                .lon = 2.25,
                                                                .alt = 100,
                                                                .geoid_separation = 47,
                                                                .std_east = 2,
                                                                .std_north = 3,
                                                                .quality = FixQuality::rtk_fixed});
  CHECK(std::vector{fix.lat, fix.lon, fix.alt, fix.std_east, fix.std_north} ==
        std::vector{48.5, 2.25, 147.0, 2.0, 3.0});
  CHECK(std::isnan(fix.std_up));
  CHECK(fix.quality == FixQuality::differential);
  CHECK(through_ros("sensor_msgs/NavSatFix", GnssFix{}).quality == FixQuality::none);

  Pose sent{.position = {1, 2}, .roll = 0.1, .pitch = -0.2, .yaw = 2.5, .velocity = {3, 0, 0}};
  sent.covariance[7] = 0.25;
  const Pose pose = through_ros("nav_msgs/Odometry", sent);
  CHECK(std::vector{pose.position.y, pose.position.z, pose.velocity.x, pose.covariance[7]} ==
        std::vector{2.0, 0.0, 3.0, 0.25});
  CHECK(pose.roll == Approx(0.1));
  CHECK(pose.pitch == Approx(-0.2));
  CHECK(pose.yaw == Approx(2.5));
  CHECK(std::isnan(pose.covariance[0]));
}

TEST_CASE("an image goes only into the message for its format") {
  using namespace tactus;
  CHECK_THROWS_WITH(through_ros("sensor_msgs/Image", Image{.format = PixelFormat::jpeg}),
                    has("needs the message sensor_msgs/msg/CompressedImage"));
  CHECK_THROWS_WITH(through_ros("sensor_msgs/CompressedImage", Image{}),
                    has("need the message sensor_msgs/msg/Image"));
}
