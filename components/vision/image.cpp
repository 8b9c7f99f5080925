#include "image.hpp"

#include <fmt/core.h>

namespace tactus::vision {
namespace {

struct FormatFacts {
  const char* name;
  std::uint32_t pixel_bytes;
};

// In the order of `PixelFormat`.
constexpr std::array<FormatFacts, 15> format_facts{{
    {"mono8", 1},
    {"mono16", 2},
    {"rgb8", 3},
    {"bgr8", 3},
    {"rgba8", 4},
    {"bgra8", 4},
    {"yuyv", 2},
    {"uyvy", 2},
    {"float32", 4},
    {"jpeg", 0},
    {"png", 0},
    {"bayer_rggb8", 1},
    {"bayer_bggr8", 1},
    {"bayer_gbrg8", 1},
    {"bayer_grbg8", 1},
}};

const FormatFacts& facts_of(PixelFormat format) {
  const auto index = static_cast<std::size_t>(format);
  if (index >= format_facts.size()) {
    throw Error(fmt::format("the image has the unknown pixel format {}", index));
  }
  return format_facts[index];
}

}  // namespace

std::string format_name(PixelFormat format) { return facts_of(format).name; }

std::string size_text(std::uint64_t width, std::uint64_t height) {
  return fmt::format("{}x{}", width, height);
}

bool is_compressed(PixelFormat format) { return pixel_bytes(format) == 0; }

bool is_yuv(PixelFormat format) {
  return format == PixelFormat::yuyv || format == PixelFormat::uyvy;
}

bool is_bayer(PixelFormat format) {
  return format >= PixelFormat::bayer_rggb8 && format <= PixelFormat::bayer_grbg8;
}

bool is_deep(PixelFormat format) {
  return format == PixelFormat::mono16 || format == PixelFormat::float32;
}

std::uint32_t pixel_bytes(PixelFormat format) { return facts_of(format).pixel_bytes; }

Image packed(std::uint64_t width, std::uint64_t height, PixelFormat format) {
  if (width == 0 || height == 0) {
    throw Unreadable("an image of " + size_text(width, height) + " is empty");
  }
  if (width > max_side || height > max_side || width * height > max_pixels) {
    throw Unreadable(
        fmt::format("an image of {} is too large: the limits are {} a side and {} Mi pixels",
                    size_text(width, height), max_side, max_pixels >> 20));
  }
  const auto columns = static_cast<std::uint32_t>(width);
  return {columns, static_cast<std::uint32_t>(height), columns * pixel_bytes(format), format};
}

View checked(const Image& head, ByteSpan bytes) {
  if (is_compressed(head.format)) {
    throw Error("the image is " + format_name(head.format) +
                "; put a vision.jpeg_decoder before this component");
  }
  const auto refuse = [&](const std::string& fault) {
    throw Error(fmt::format("the {} {} image {}; correct the component that made it",
                            size_text(head.width, head.height), format_name(head.format), fault));
  };
  const std::uint32_t row_bytes = packed(head.width, head.height, head.format).stride;
  if (head.stride < row_bytes) {
    refuse(fmt::format("has a stride of {} bytes, and a row needs {}", head.stride, row_bytes));
  }
  if (is_deep(head.format) && head.stride % pixel_bytes(head.format) != 0) {
    refuse(fmt::format("has a stride of {} bytes, which splits a pixel", head.stride));
  }
  if (bytes.size() < byte_count(head)) {
    refuse(fmt::format("has {} bytes, and needs {}", bytes.size(), byte_count(head)));
  }
  if (is_yuv(head.format) && head.width % 2 != 0) refuse("has an odd width");
  return {head, bytes};
}

void require_whole_pixels(PixelFormat format) {
  if (is_yuv(format) || is_bayer(format)) {
    throw Error("the pixels of a " + format_name(format) +
                " image cannot be blended; put a vision.convert before this component");
  }
}

}  // namespace tactus::vision
