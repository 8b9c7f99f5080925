#pragma once

#include <vector>

#include "backend.hpp"

namespace tactus::vision {

/// Gives an encoder the bgr8 that it needs, in a buffer that is used again.
class ToBgr {
public:
  /// Valid until the next call. Refuses deep images, whose range only the user knows.
  View operator()(const View& image) {
    const Image& head = image.head;
    if (head.format == PixelFormat::bgr8) return image;
    if (is_deep(head.format)) {
      throw Error(format_name(head.format) + " does not fit in 8 bits; put a vision.convert with " +
                  "'format: mono8' and a 'range' before this component");
    }
    if (!processor_) processor_ = make_processor();
    const Image bgr = packed(head.width, head.height, PixelFormat::bgr8);
    buffer_.resize(byte_count(bgr));
    processor_->convert(image, {bgr, buffer_}, std::nullopt);
    return {bgr, buffer_};
  }

private:
  std::unique_ptr<Processor> processor_;
  std::vector<std::uint8_t> buffer_;
};

}  // namespace tactus::vision
