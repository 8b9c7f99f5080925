#pragma once

#include <vector>

#include "image.hpp"

// On libjpeg itself, which reports damage. OpenCV's wrapper prints that and returns grey pixels.
namespace tactus::vision {

bool is_jpeg(ByteSpan file);

/// From the header alone. Throws `Unreadable`.
Image describe_jpeg(ByteSpan file);

/// To mono8 or bgr8. Throws `Unreadable`, before `allocate` if the image is too large.
void decode_jpeg(ByteSpan file, const Allocate& allocate);

/// Takes mono8, rgb8, bgr8, rgba8 and bgra8. The result is the front of `buffer`, which only grows.
ByteSpan encode_jpeg(const View& image, int quality, std::vector<std::uint8_t>& buffer);

}  // namespace tactus::vision
