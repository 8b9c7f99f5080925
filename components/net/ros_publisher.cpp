#include <tactus/ros/message_codec.hpp>
#include <tactus/text/strings.hpp>

#include "components.hpp"
#include "sending.hpp"
#include "settings.hpp"

namespace tactus::net {
namespace {

class RosPublisher : public Sending {
public:
  RosSettings settings{{this}};
  Property<int> depth{this,
                      "depth",
                      0,
                      "How many samples are kept to send again. 0 takes 10 for the default 'qos', "
                      "5 for sensor_data and 1 for transient_local",
                      {.min = 0, .max = 100'000, .fixed = true}};
  Property<std::string> message{this,
                                "message",
                                {},
                                "It follows from the input's type. For JPEG or PNG images, set "
                                "sensor_msgs/msg/CompressedImage",
                                {.fixed = true}};
  Property<std::string> frame{
      this, "frame", "tactus", "The header's frame_id, such as imu_link", {.fixed = true}};
  Property<std::string> child_frame{
      this, "child_frame", "base_link", "For a pose: the frame of the vehicle", {.fixed = true}};

  void configure() override { settings.check(); }

  void resolve() override {
    if (!in.type()) return;
    const std::vector<std::string> fitting = ros::MessageCodec::names(in.type().get());
    if (fitting.empty()) {
      throw Error("ROS 2 has no standard message for " + text::quoted(in.type()->name()) +
                  "; pick a number out with core.field, or use net.sender");
    }
    try {
      codec_.emplace(message->empty() ? fitting.front() : *message, *frame, *child_frame);
    } catch (const Error& error) {
      message.reject(error.what());
    }
    if (*codec_->type() != *in.type())
      message.reject("does not fit the input, which takes " + text::quoted_list(fitting));
  }

  void start() override {
    writer_.emplace(settings.join(),
                    ros_topic(*settings.topic, codec_->name(), settings.qos, depth));
    await_listener();
  }

  void process() override {
    if (look_for_listeners().now == 0 && settings.qos != RosQos::transient_local) return ++unheard;
    try {
      codec_->encode(sample(), encoded_);
      if (!send(*writer_, {encoded_, {}})) give_up("the network or a subscriber does not keep up");
    } catch (const Error& error) {
      give_up(error.what());
    }
  }

  void stop() override {
    flush(*writer_);
    writer_.reset();
  }

private:
  Matches listeners() const override { return writer_->readers(); }

  std::optional<ros::MessageCodec> codec_;
  std::optional<RawWriter> writer_;
  std::vector<std::byte> encoded_;
};

}  // namespace

PackageEntry ros_publisher_component() {
  return component<RosPublisher>("ros_publisher",
                                 "Publishes samples to ROS 2 as standard messages: set 'topic'");
}

}  // namespace tactus::net
