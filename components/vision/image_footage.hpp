#pragma once

#include <vector>

#include "footage.hpp"

namespace tactus::vision {

/// The images of a folder in natural order, 9 before 10. Throws if there is none.
std::vector<std::filesystem::path> list_images(const std::filesystem::path& folder,
                                               const FootageOptions& options);

std::unique_ptr<Footage> open_images(std::vector<std::filesystem::path> files,
                                     const FootageOptions& options);

}  // namespace tactus::vision
