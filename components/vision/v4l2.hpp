#pragma once

#include <cmath>
#include <ctime>
#include <optional>
#include <vector>

#include "image.hpp"
#include "system_calls.hpp"

namespace tactus::vision {

/// What is 0 or empty is left to the camera.
struct CameraRequest {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  double rate = 0;
  std::optional<PixelFormat> format{};
};

struct CameraFrame {
  std::optional<View> image;      ///< Nothing if the frame is damaged.
  std::optional<timespec> stamp;  ///< On CLOCK_MONOTONIC, if the driver gives one.
  std::uint32_t dropped = 0;      ///< By the driver, since the frame before.
};

/// A Video4Linux capture device that streams through mapped buffers. Every failure is
/// `device::Unavailable`.
class V4l2Device {
public:
  V4l2Device(SystemCalls& system, std::string path);
  V4l2Device(const V4l2Device&) = delete;
  V4l2Device& operator=(const V4l2Device&) = delete;
  ~V4l2Device();

  /// Once. The size and format are met exactly, and the rate as nearly as the camera can.
  void start(const CameraRequest& request);
  /// Lends the oldest waiting frame to `use`. False if none waits.
  bool take_frame(const std::function<void(const CameraFrame&)>& use);

  int descriptor() const { return descriptor_; }
  const Image& head() const { return head_; }
  /// 0 if the driver does not tell.
  double rate() const { return rate_; }

private:
  bool ask(unsigned long request, void* argument) const;
  void demand(unsigned long request, void* argument, const char* task) const;
  void require_streaming_capture() const;
  std::vector<std::uint32_t> usable_formats(const CameraRequest& request) const;
  void negotiate(const CameraRequest& request);
  bool set_format(std::uint32_t fourcc, const CameraRequest& request);
  void set_rate(double rate);
  void map_buffers();
  std::optional<View> image_in(ByteSpan bytes) const;

  SystemCalls* system_;
  std::string path_;
  int descriptor_;
  Image head_;
  double rate_ = 0;
  std::vector<std::span<std::uint8_t>> buffers_;
  std::optional<std::uint32_t> sequence_;  ///< Of the last frame.
};

/// Whether two rates are the same to a user, as 30 and 29.97 Hz are.
inline bool same_rate(double a, double b) { return std::abs(a - b) <= 0.01 * b; }

}  // namespace tactus::vision
