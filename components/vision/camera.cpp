#include "camera.hpp"

#include <fmt/core.h>

#include "components.hpp"

namespace tactus::vision {
namespace {

using namespace std::chrono_literals;

// In the order of the property's choices.
constexpr auto camera_formats = [] {
  using enum PixelFormat;
  return std::array<std::optional<PixelFormat>, 14>{
      std::nullopt, jpeg,  yuyv,  uyvy,        mono8,       mono16,      rgb8,
      bgr8,         rgba8, bgra8, bayer_rggb8, bayer_bggr8, bayer_gbrg8, bayer_grbg8};
}();

}  // namespace

void Camera::configure() {
  if (*width == 0 && *height != 0) height.reject("needs 'width' too");
  if (*width != 0 && *height == 0) width.reject("needs 'height' too");
  out.options().rate = rate;
}

std::string Camera::open() {
  device_.emplace(*system_, *path);
  device_->start({width, height, rate, camera_formats.at(*format)});
  if (*rate > 0 && device_->rate() == 0) {
    warn(*path + " has no rate to set; it runs at its own");
  } else if (*rate > 0 && !same_rate(device_->rate(), rate)) {
    warn(fmt::format("{} runs at {:.4g} Hz, the nearest that it has to {:.4g} Hz at this size",
                     *path, device_->rate(), *rate));
  }
  last_heard_ = now();
  const Image& head = device_->head();
  return fmt::format("{} ({} {})", *path, size_text(head.width, head.height),
                     format_name(head.format));
}

void Camera::serve() {
  wait_for_file(device_->descriptor(), 1s);
  if (device_->take_frame([this](const CameraFrame& frame) { deliver(frame); })) {
    last_heard_ = now();
    return;
  }
  // A camera that has hung often works again once it is opened anew.
  const Duration period = device_->rate() > 0 ? from_seconds(1 / device_->rate()) : 0s;
  if (now() - last_heard_ > 5s + 3 * period) {
    throw device::Unavailable{*path + " sends no frames; check its cable, power and trigger"};
  }
}

void Camera::deliver(const CameraFrame& frame) {
  if (frame.dropped > 0 && *dropped_frames == 0) {
    warn("the driver of " + *path + " drops frames, which are counted; lower the size or the rate");
  }
  dropped_frames += frame.dropped;
  if (!frame.image) {
    if (*damaged_frames == 0) {
      warn(*path + " sends damaged frames, which are left out and counted; check its cable");
    }
    ++damaged_frames;
    return;
  }
  // The one copy: readers may keep a frame for long, and the driver needs its few buffers back.
  out.write(frame.image->head, frame.image->bytes,
            frame.stamp ? perceived(*frame.stamp, CLOCK_MONOTONIC) : perceived());
}

PackageEntry camera_component() {
  return component<Camera>(
      "camera", "Reads a USB or other Video4Linux camera: set its device, size and rate");
}

}  // namespace tactus::vision
