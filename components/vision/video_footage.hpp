#pragma once

#include "footage.hpp"

namespace tactus::vision {

enum class Container : std::uint8_t {
  indexed,  ///< Says how many frames it has.
  streamed  ///< Says only about how long it is.
};

/// `file` is absolute. Throws if the video cannot be opened or has no frame.
std::unique_ptr<Footage> open_video(const std::string& file, Container container,
                                    const FootageOptions& options);

}  // namespace tactus::vision
