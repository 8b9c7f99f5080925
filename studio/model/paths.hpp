#pragma once

#include "studio/model/picture.hpp"

// The files that a diagram names.
namespace tactus::studio {

/// Relative to `folder` if the two lie close, so that they can be moved together.
std::string path_from(const std::filesystem::path& folder, const std::filesystem::path& file);

/// Rewrites relative paths, so that they find the same files from `folder`.
void rebase_paths(engine::Document& document, const Picture& picture,
                  const std::filesystem::path& folder);

std::vector<std::string> packages_of(const engine::Document& document);

}  // namespace tactus::studio
