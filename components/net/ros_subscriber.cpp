#include <tactus/ros/message_codec.hpp>

#include "components.hpp"
#include "receiving.hpp"
#include "sample_codec.hpp"
#include "settings.hpp"

namespace tactus::net {
namespace {

class RosSubscriber : public Receiving {
public:
  RosSettings settings{{this}};
  Property<std::string> message{
      this,
      "message",
      "std_msgs/msg/Float64",
      "What 'ros2 topic type' says: sensor_msgs/msg/Imu, Image, CompressedImage, NavSatFix, "
      "PointCloud2 or LaserScan, nav_msgs/msg/Odometry, or a number, Bool or String of std_msgs",
      {.fixed = true, .required = true}};

  void configure() override {
    try {
      codec_.emplace(*message);
    } catch (const Error& error) {
      message.reject(error.what());
    }
    set_type(codec_->type());
    settings.check();
  }

private:
  void open() override {
    guard_.emplace(*codec_->type());
    listen(settings.join(), ros_topic(*settings.topic, codec_->name(), settings.qos, 0));
  }

  void take(const RawMessage& received) override {
    if (received.bytes().size() > limit()) throw Oversized(received.bytes().size(), limit());
    const ros::SampleView sample = codec_->decode(received.bytes(), now());
    guard_->check(sample);
    emit(sample);
  }

  std::optional<ros::MessageCodec> codec_;
  std::optional<SampleGuard> guard_;
};

}  // namespace

PackageEntry ros_subscriber_component() {
  return component<RosSubscriber>(
      "ros_subscriber", "Receives a topic of ROS 2 as samples: set 'topic' and 'message'");
}

}  // namespace tactus::net
