#pragma once

#include <tactus/device/driver.hpp>

#include "v4l2.hpp"

namespace tactus::vision {

class Camera : public device::Driver {
public:
  explicit Camera(SystemCalls& system = kernel()) : system_(&system) {}

  Output<Image> out{this, "out", "Frames as the camera gives them, with the driver's timestamps"};

  Property<std::string> path{
      this,
      "device",
      "/dev/video0",
      "The camera. A name under /dev/v4l/by-id stays the same when it is plugged in again",
      {.fixed = true}};
  Property<std::uint32_t> width{this,
                                "width",
                                0,
                                "Set it with 'height'; 0 keeps the camera's size",
                                {.unit = "px", .max = max_side, .fixed = true}};
  Property<std::uint32_t> height{
      this, "height", 0, "Set it with 'width'", {.unit = "px", .max = max_side, .fixed = true}};
  Property<double> rate{this,
                        "rate",
                        0,
                        "Frames per second; 0 keeps the camera's rate",
                        {.unit = "Hz", .min = 0, .max = 10'000, .fixed = true}};
  Choice<std::size_t> format{
      this,
      "format",
      {"auto", "jpeg", "yuyv", "uyvy", "mono8", "mono16", "rgb8", "bgr8", "rgba8", "bgra8",
       "bayer_rggb8", "bayer_bggr8", "bayer_gbrg8", "bayer_grbg8"},
      "jpeg is the camera's MJPEG; auto takes the first format that has the size and the rate",
      {.fixed = true}};

  Counter dropped_frames{this, "dropped_frames", "Frames that the driver dropped", {.loss = true}};
  Counter damaged_frames{this, "damaged_frames", "Frames that came incomplete", {.loss = true}};

  void configure() override;

private:
  std::string open() override;
  void serve() override;
  void close() override { device_.reset(); }
  void deliver(const CameraFrame& frame);

  SystemCalls* system_;
  std::optional<V4l2Device> device_;
  Time last_heard_{};
};

}  // namespace tactus::vision
