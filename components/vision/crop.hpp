#pragma once

#include "image.hpp"

namespace tactus::vision {

/// A width or height of 0 reaches to the edge.
struct Window {
  std::uint32_t left = 0;
  std::uint32_t top = 0;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
};

/// Copies a part of a checked image. Throws if the window is not within it.
void crop(const View& from, Window window, const Allocate& allocate);

}  // namespace tactus::vision
