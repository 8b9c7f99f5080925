#include <fmt/core.h>

#include <tactus/text/time.hpp>

#include "components.hpp"
#include "jpeg.hpp"
#include "png.hpp"
#include "slot.hpp"
#include "to_bgr.hpp"

namespace tactus::vision {
namespace {

struct JpegEncoder : Component {
  Input<Image> in{this, "in", "In any 8-bit format; JPEG is passed on as it is"};
  Output<Image> out{this, "out", "JPEG"};

  Property<int> quality{this,
                        "quality",
                        90,
                        "Raise it for finer images, lower it for smaller ones",
                        {.min = 1, .max = 100}};

  void process() override {
    if (in->format == PixelFormat::jpeg) return out.forward(in);
    View image = checked(*in, in.elements());
    if (is_yuv(in->format) || is_bayer(in->format) || is_deep(in->format)) image = to_bgr_(image);
    out.write(packed(in->width, in->height, PixelFormat::jpeg),
              encode_jpeg(image, quality, buffer_));
  }

private:
  ToBgr to_bgr_;
  std::vector<std::uint8_t> buffer_;
};

struct JpegDecoder : Component {
  Input<Image> in{this, "in", "JPEG or PNG; other images are passed on as they are"};
  Output<Image> out{this, "out", "bgr8 or mono8; from PNG, also mono16 or bgra8"};

  Counter unreadable_frames{
      this, "unreadable_frames", "Images that were damaged or too large", {.loss = true}};

  void process() override {
    if (!is_compressed(in->format)) return out.forward(in);
    try {
      Slot slot{out};
      (in->format == PixelFormat::jpeg ? decode_jpeg : decode_png)(in.elements(), slot.allocator());
      slot.publish();
    } catch (const Unreadable& fault) {
      ++unreadable_frames;
      warn(fmt::format("the image at {} s is left out: {}", text::format_seconds(in.timestamp()),
                       fault.what()));
    }
  }
};

}  // namespace

PackageEntry jpeg_encoder_component() {
  return component<JpegEncoder>("jpeg_encoder",
                                "Compresses images: put it before a recorder or a network link");
}

PackageEntry jpeg_decoder_component() {
  return component<JpegDecoder>(
      "jpeg_decoder", "Turns JPEG and PNG into pixels: put it before components that process them");
}

}  // namespace tactus::vision
