#include "backend.hpp"
#include "components.hpp"
#include "crop.hpp"
#include "slot.hpp"

namespace tactus::vision {
namespace {

PropertyOptions in_pixels() { return {.unit = "px", .max = max_side}; }

struct Resize : Component {
  Input<Image> in{this, "in", "Grey, RGB or BGR; convert YUV and Bayer images first"};
  Output<Image> out{this, "out", "In the same format"};

  Property<std::uint32_t> width{this, "width", 0, "0 follows from 'height' and keeps the shape",
                                in_pixels()};
  Property<std::uint32_t> height{this, "height", 0, "0 follows from 'width' and keeps the shape",
                                 in_pixels()};
  Choice<Interpolation> interpolation{
      this,
      "interpolation",
      {"auto", "nearest", "linear", "cubic"},
      "auto averages when it shrinks and is linear otherwise; take nearest for depths and labels"};

  void configure() override {
    if (*width == 0 && *height == 0) width.reject("or 'height' must be set");
  }
  void changed(const PropertyBase& /*property*/) override { configure(); }
  void start() override { processor_ = make_processor(); }

  void process() override {
    const View from = checked(*in, in.elements());
    require_whole_pixels(in->format);
    const Image head =
        packed(*width != 0 ? width : in_proportion(in->width, height, in->height),
               *height != 0 ? height : in_proportion(in->height, width, in->width), in->format);
    if (head.width == in->width && head.height == in->height) return out.forward(in);
    Slot slot{out};
    processor_->resize(from, slot.borrow(head), interpolation);
    slot.publish();
  }

private:
  static std::uint32_t in_proportion(std::uint32_t side, std::uint32_t now, std::uint32_t before) {
    return std::max((side * now + before / 2) / before, 1U);
  }

  std::unique_ptr<Processor> processor_;
};

struct Crop : Component {
  Input<Image> in{this, "in", "In any uncompressed format"};
  Output<Image> out{this, "out", "The window"};

  Property<std::uint32_t> left{this, "left", 0, "The first column to keep, from 0", in_pixels()};
  Property<std::uint32_t> top{this, "top", 0, "The first row to keep, from 0", in_pixels()};
  Property<std::uint32_t> width{this, "width", 0, "0 reaches to the right edge", in_pixels()};
  Property<std::uint32_t> height{this, "height", 0, "0 reaches to the bottom", in_pixels()};

  void process() override {
    Slot slot{out};
    crop(checked(*in, in.elements()), {left, top, width, height}, slot.allocator());
    slot.publish();
  }
};

struct Convert : Component {
  Input<Image> in{this, "in", "In any uncompressed format"};
  Output<Image> out{this, "out", "In 'format'"};

  Choice<std::size_t> format{this,
                             "format",
                             {"bgr8", "rgb8", "bgra8", "rgba8", "mono8", "mono16", "float32"},
                             "The format to convert to"};
  Property<std::vector<double>> range{
      this,
      "range",
      {},
      "[black, white] of a mono16 or float32 input; if empty, [0, 65535] and [0, 1]"};

  void configure() override {
    const std::vector<double>& ends = range;
    if (!ends.empty() && (ends.size() != 2 || !std::isnormal(ends[1] - ends[0]))) {
      range.reject("must be two different numbers, [black, white]");
    }
  }
  void changed(const PropertyBase& /*property*/) override { configure(); }
  void start() override { processor_ = make_processor(); }

  void process() override {
    using enum PixelFormat;
    const PixelFormat target =
        std::array{bgr8, rgb8, bgra8, rgba8, mono8, mono16, float32}.at(*format);
    const View from = checked(*in, in.elements());
    std::optional<Levels> levels;
    if (is_deep(in->format) && !range->empty()) levels = {range->front(), range->back()};
    if (target == in->format && !levels) return out.forward(in);
    Slot slot{out};
    processor_->convert(from, slot.borrow(packed(in->width, in->height, target)), levels);
    slot.publish();
  }

private:
  std::unique_ptr<Processor> processor_;
};

}  // namespace

PackageEntry resize_component() {
  return component<Resize>("resize", "Scales images: set the width, the height or both");
}

PackageEntry crop_component() {
  return component<Crop>("crop", "Keeps a window of each image: set its corner and size");
}

PackageEntry convert_component() {
  return component<Convert>("convert", "Converts colours and depths: set the format that you need");
}

}  // namespace tactus::vision
