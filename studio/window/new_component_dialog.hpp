#pragma once

#include <optional>

#include "engine/plugin/new_package.hpp"

class QWidget;

namespace tactus::studio {

/// Asks for a package that can be made, by default in `folder`.
std::optional<engine::NewPackage> ask_for_package(QWidget* parent,
                                                  const std::filesystem::path& folder);

}  // namespace tactus::studio
