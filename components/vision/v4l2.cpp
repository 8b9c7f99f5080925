#include "v4l2.hpp"

#include <fmt/core.h>
#include <linux/videodev2.h>

#include <tactus/device/driver.hpp>
#include <tactus/text/strings.hpp>

#include "jpeg.hpp"

namespace tactus::vision {
namespace {

using device::Unavailable;

/// A quarter of a second at 30 Hz: so long may the reader stall before the driver drops a frame.
constexpr std::uint32_t wanted_buffers = 8;
constexpr std::uint32_t capture_type = V4L2_BUF_TYPE_VIDEO_CAPTURE;

std::optional<PixelFormat> format_of_fourcc(std::uint32_t fourcc) {
  using enum PixelFormat;
  switch (fourcc) {
    case V4L2_PIX_FMT_MJPEG:
    case V4L2_PIX_FMT_JPEG: return jpeg;
    case V4L2_PIX_FMT_YUYV: return yuyv;
    case V4L2_PIX_FMT_UYVY: return uyvy;
    case V4L2_PIX_FMT_GREY: return mono8;
    case V4L2_PIX_FMT_Y16:
    case V4L2_PIX_FMT_Z16: return mono16;
    case V4L2_PIX_FMT_RGB24: return rgb8;
    case V4L2_PIX_FMT_BGR24: return bgr8;
    case V4L2_PIX_FMT_RGBA32: return rgba8;
    case V4L2_PIX_FMT_ABGR32: return bgra8;  // Its bytes are B, G, R, A.
    case V4L2_PIX_FMT_SRGGB8: return bayer_rggb8;
    case V4L2_PIX_FMT_SBGGR8: return bayer_bggr8;
    case V4L2_PIX_FMT_SGBRG8: return bayer_gbrg8;
    case V4L2_PIX_FMT_SGRBG8: return bayer_grbg8;
    default: return std::nullopt;
  }
}

std::string fourcc_name(std::uint32_t fourcc) {
  if (const auto format = format_of_fourcc(fourcc)) return format_name(*format);
  std::string letters;
  for (int shift = 0; shift < 32; shift += 8) letters += static_cast<char>(fourcc >> shift & 0x7F);
  return letters;
}

v4l2_buffer mapped_buffer(std::uint32_t index = 0) {
  v4l2_buffer buffer{};
  buffer.type = capture_type;
  buffer.memory = V4L2_MEMORY_MMAP;
  buffer.index = index;
  return buffer;
}

}  // namespace

V4l2Device::V4l2Device(SystemCalls& system, std::string path)
    : system_(&system), path_(std::move(path)), descriptor_(system.open(path_)) {
  if (descriptor_ < 0) throw device::cannot_open(path_, errno, "video");
}

V4l2Device::~V4l2Device() {
  // Closing stops the stream and frees the buffers, once they are no longer mapped.
  for (const auto buffer : buffers_) system_->unmap(buffer.data(), buffer.size());
  system_->close(descriptor_);
}

void V4l2Device::start(const CameraRequest& request) {
  require_streaming_capture();
  negotiate(request);
  map_buffers();
  std::uint32_t type = capture_type;
  demand(VIDIOC_STREAMON, &type, "start");
}

bool V4l2Device::take_frame(const std::function<void(const CameraFrame&)>& use) {
  v4l2_buffer buffer = mapped_buffer();
  if (!ask(VIDIOC_DQBUF, &buffer)) {
    if (errno == EAGAIN) return false;
    if (errno == ENODEV) throw Unavailable{path_ + " was unplugged; plug it in again"};
    throw device::failure("cannot read " + path_, errno);
  }

  CameraFrame frame;
  const ByteSpan memory = buffers_.at(buffer.index);
  if ((buffer.flags & V4L2_BUF_FLAG_ERROR) == 0 && buffer.bytesused <= memory.size()) {
    frame.image = image_in(memory.first(buffer.bytesused));
  }
  if ((buffer.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) == V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC) {
    frame.stamp = timespec{buffer.timestamp.tv_sec, buffer.timestamp.tv_usec * 1000};
  }
  if (const auto previous = std::exchange(sequence_, buffer.sequence)) {
    // Signed, since the count wraps, and some drivers do not count or start again.
    frame.dropped = std::max(static_cast<std::int32_t>(buffer.sequence - *previous - 1), 0);
  }
  use(frame);
  demand(VIDIOC_QBUF, &buffer, "return a buffer to");
  return true;
}

bool V4l2Device::ask(unsigned long request, void* argument) const {
  return system_->ioctl(descriptor_, request, argument);
}

void V4l2Device::demand(unsigned long request, void* argument, const char* task) const {
  if (ask(request, argument)) return;
  const int error = errno;
  if (error == EBUSY || error == ENODEV) throw device::cannot_open(path_, error, "video");
  if (error == ENOSPC) {
    throw Unavailable{"the USB bus has no bandwidth left for " + path_ +
                      "; set 'format: jpeg', a smaller size or a lower rate, or use another port"};
  }
  throw device::failure(fmt::format("cannot {} {}", task, path_), error);
}

void V4l2Device::require_streaming_capture() const {
  v4l2_capability answer{};
  const bool is_video = ask(VIDIOC_QUERYCAP, &answer);
  const std::uint32_t abilities =
      (answer.capabilities & V4L2_CAP_DEVICE_CAPS) != 0 ? answer.device_caps : answer.capabilities;
  constexpr std::uint32_t needed = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
  if (is_video && (abilities & needed) == needed) return;
  if ((abilities & V4L2_CAP_VIDEO_CAPTURE_MPLANE) != 0) {
    throw Unavailable{path_ + " has only the multi-planar interface, which is not supported"};
  }
  throw Unavailable{path_ + " is not a camera that streams images; 'v4l2-ctl --list-devices' " +
                    "lists the cameras, and vision.reader plays files"};
}

/// In the driver's order, which is that of its preference.
std::vector<std::uint32_t> V4l2Device::usable_formats(const CameraRequest& request) const {
  std::vector<std::uint32_t> usable;
  std::vector<std::string> offered;
  v4l2_fmtdesc entry{};
  for (entry.type = capture_type; ask(VIDIOC_ENUM_FMT, &entry); ++entry.index) {
    const std::optional<PixelFormat> format = format_of_fourcc(entry.pixelformat);
    if (format && (!request.format || format == request.format))
      usable.push_back(entry.pixelformat);
    offered.push_back(fourcc_name(entry.pixelformat));
  }
  if (usable.empty()) {
    throw Unavailable{fmt::format(
        "{} offers {}, and {}", path_, offered.empty() ? "nothing" : text::quoted_list(offered),
        request.format ? "not " + format_name(*request.format) + "; change 'format'"
                       : "no format that is supported")};
  }
  return usable;
}

/// Takes the first format that has the size and the rate, or else the one with the nearest rate.
void V4l2Device::negotiate(const CameraRequest& request) {
  std::optional<std::uint32_t> best;
  double least_miss = 0;
  for (const std::uint32_t fourcc : usable_formats(request)) {
    if (!set_format(fourcc, request)) continue;
    set_rate(request.rate);
    if (request.rate == 0 || same_rate(rate_, request.rate)) return;
    if (const double miss = std::abs(rate_ - request.rate); !best || miss < least_miss) {
      best = fourcc;
      least_miss = miss;
    }
  }
  if (!best || !set_format(*best, request)) {
    throw Unavailable{fmt::format(
        "{} cannot give {}, and offers {} instead; 'v4l2-ctl -d {} --list-formats-ext' lists its "
        "sizes",
        path_, size_text(request.width, request.height), size_text(head_.width, head_.height),
        path_)};
  }
  set_rate(request.rate);
}

/// False if the driver has put another size or format in its place.
bool V4l2Device::set_format(std::uint32_t fourcc, const CameraRequest& request) {
  v4l2_format format{};
  format.type = capture_type;
  demand(VIDIOC_G_FMT, &format, "get the format of");
  v4l2_pix_format& pixels = format.fmt.pix;
  const std::uint32_t width = request.width != 0 ? request.width : pixels.width;
  const std::uint32_t height = request.height != 0 ? request.height : pixels.height;
  pixels = {};
  pixels.width = width;
  pixels.height = height;
  pixels.pixelformat = fourcc;
  pixels.field = V4L2_FIELD_NONE;
  demand(VIDIOC_S_FMT, &format, "set the format of");

  head_ = {pixels.width, pixels.height, 0, *format_of_fourcc(fourcc)};
  if (!is_compressed(head_.format)) {
    head_.stride = std::max(pixels.bytesperline, pixels.width * pixel_bytes(head_.format));
  }
  return pixels.pixelformat == fourcc &&
         (request.width == 0 || (pixels.width == width && pixels.height == height));
}

void V4l2Device::set_rate(double rate) {
  v4l2_streamparm parameters{};
  parameters.type = capture_type;
  v4l2_fract& period = parameters.parm.capture.timeperframe;
  rate_ = 0;
  if (!ask(VIDIOC_G_PARM, &parameters)) return;
  if (rate > 0 && (parameters.parm.capture.capability & V4L2_CAP_TIMEPERFRAME) != 0) {
    period = {1000, static_cast<std::uint32_t>(std::lround(rate * 1000))};
    demand(VIDIOC_S_PARM, &parameters, "set the rate of");
  }
  if (period.numerator != 0) rate_ = static_cast<double>(period.denominator) / period.numerator;
}

void V4l2Device::map_buffers() {
  v4l2_requestbuffers granted{};
  granted.count = wanted_buffers;
  granted.type = capture_type;
  granted.memory = V4L2_MEMORY_MMAP;
  demand(VIDIOC_REQBUFS, &granted, "get buffers from");
  if (granted.count < 2) throw Unavailable{path_ + " is out of memory; ask for a smaller size"};
  for (std::uint32_t index = 0; index < granted.count; ++index) {
    v4l2_buffer buffer = mapped_buffer(index);
    demand(VIDIOC_QUERYBUF, &buffer, "find a buffer of");
    void* memory = system_->map(descriptor_, buffer.length, buffer.m.offset);
    if (memory == nullptr) throw device::failure("cannot map a buffer of " + path_, errno);
    buffers_.emplace_back(static_cast<std::uint8_t*>(memory), buffer.length);
    demand(VIDIOC_QBUF, &buffer, "give a buffer to");
  }
}

std::optional<View> V4l2Device::image_in(ByteSpan bytes) const {
  if (head_.format == PixelFormat::jpeg) {
    return is_jpeg(bytes) ? std::optional{View{head_, bytes}} : std::nullopt;
  }
  if (bytes.size() < byte_count(head_)) return std::nullopt;
  return View{head_, bytes.first(byte_count(head_))};
}

}  // namespace tactus::vision
