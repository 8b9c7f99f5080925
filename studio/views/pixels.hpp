#pragma once

#include <QImage>

#include <tactus/types/perception.hpp>

#include "range.hpp"

namespace tactus::studio {

/// A copy of an image sample.
struct Frame {
  Image head;
  std::vector<std::uint8_t> bytes;
  Time time{};
};

/// Makes any pixel format drawable. `range` is black and white for mono16 and float32; with none,
/// those are the frame's least and greatest value. Throws `Error` if the sizes do not add up.
QImage to_picture(const Frame& frame, std::optional<Range> range = {});

/// What the sensor said at a pixel of the frame's picture: "128", "R 1  G 2  B 3", "Y 16  U...".
QString pixel_text(const Frame& frame, const QImage& picture, QPoint pixel);

}  // namespace tactus::studio
