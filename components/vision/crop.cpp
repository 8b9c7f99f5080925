#include "crop.hpp"

#include <fmt/core.h>

namespace tactus::vision {
namespace {

/// The name of a Bayer pattern tells where its first red pixel is, and an odd offset moves that.
PixelFormat shifted_pattern(PixelFormat format, const Window& window) {
  using enum PixelFormat;
  // Bit 0 of the index is the red pixel's column, and bit 1 its row.
  constexpr std::array patterns{bayer_rggb8, bayer_grbg8, bayer_gbrg8, bayer_bggr8};
  const auto red = std::ranges::find(patterns, format) - patterns.begin();
  return patterns.at(red ^ (window.left % 2) ^ (window.top % 2 * 2));
}

}  // namespace

void crop(const View& from, Window window, const Allocate& allocate) {
  const Image& head = from.head;
  if (window.left >= head.width || window.width > head.width - window.left ||
      window.top >= head.height || window.height > head.height - window.top) {
    throw Error(fmt::format(
        "the window of {} at ({}, {}) is not within the {} image; move it or make it smaller",
        size_text(window.width, window.height), window.left, window.top,
        size_text(head.width, head.height)));
  }
  if (window.width == 0) window.width = head.width - window.left;
  if (window.height == 0) window.height = head.height - window.top;
  if (is_yuv(head.format) && (window.left % 2 != 0 || window.width % 2 != 0)) {
    throw Error("the pixels of a " + format_name(head.format) +
                " image come in pairs; make 'left' and 'width' even");
  }

  const PixelFormat format =
      is_bayer(head.format) ? shifted_pattern(head.format, window) : head.format;
  const Canvas to = allocate(packed(window.width, window.height, format));
  const std::size_t indent = window.left * pixel_bytes(format);
  for (std::size_t y = 0; y < window.height; ++y) {
    std::copy_n(&from.bytes[(window.top + y) * head.stride + indent], to.head.stride, to.row(y));
  }
}

}  // namespace tactus::vision
