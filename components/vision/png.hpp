#pragma once

#include "image.hpp"

namespace tactus::vision {

bool is_png(ByteSpan file);

/// From the header alone. Throws `Unreadable`.
Image describe_png(ByteSpan file);

/// To mono8, mono16, bgr8 or, if it has transparency, bgra8. Values are as stored, with no gamma
/// applied. Throws `Unreadable`, before `allocate` if the image is too large.
void decode_png(ByteSpan file, const Allocate& allocate);

}  // namespace tactus::vision
