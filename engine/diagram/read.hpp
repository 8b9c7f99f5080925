#pragma once

#include "engine/diagram/written.hpp"
#include "engine/diagram/yaml/parse.hpp"

namespace tactus::engine {

/// Checks the structure of a diagram file. Values are checked once their parameters are filled in.
Written read_diagram(const yaml::Tree& tree, const std::filesystem::path& folder,
                     Diagnostics& faults);

}  // namespace tactus::engine
