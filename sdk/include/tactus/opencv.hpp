#pragma once

#include <opencv2/core/mat.hpp>

#include <tactus/types.hpp>

namespace tactus {

/// OpenCV's type for a pixel, such as `CV_8UC3`. Throws for a compressed format.
inline int opencv_type(PixelFormat format) {
  switch (format) {
    case PixelFormat::mono16: return CV_16UC1;
    case PixelFormat::rgb8:
    case PixelFormat::bgr8: return CV_8UC3;
    case PixelFormat::rgba8:
    case PixelFormat::bgra8: return CV_8UC4;
    case PixelFormat::yuyv:
    case PixelFormat::uyvy: return CV_8UC2;
    case PixelFormat::float32: return CV_32FC1;
    case PixelFormat::jpeg:
    case PixelFormat::png: throw Error("the image is compressed: decode it first");
    default: return CV_8UC1;
  }
}

/// `as_mat(*in, in.elements())`: the pixels, with no copy. OpenCV has no const matrix, so take care
/// not to write to an input's pixels, which other components share.
inline cv::Mat as_mat(const Image& image, std::span<const std::uint8_t> pixels) {
  if (std::size_t{image.height} * image.stride > pixels.size()) {
    throw Error("an image has fewer bytes than its height and stride need");
  }
  const int type = opencv_type(image.format);
  if (std::size_t{image.width} * static_cast<std::size_t>(CV_ELEM_SIZE(type)) > image.stride) {
    throw Error("an image's stride is too small for its width");
  }
  return {static_cast<int>(image.height), static_cast<int>(image.width), type,
          const_cast<std::uint8_t*>(pixels.data()), image.stride};
}

}  // namespace tactus
