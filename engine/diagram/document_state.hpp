#pragma once

#include "engine/diagram/document.hpp"
#include "engine/diagram/read.hpp"

namespace tactus::engine {

/// Never changed, so copies of a document share it.
struct Document::State {
  State(yaml::Tree parsed, Diagnostics yaml_faults, const std::filesystem::path& file)
      : tree(std::move(parsed)),
        faults(std::move(yaml_faults)),
        written(read_diagram(tree, file.parent_path(), faults)) {}

  yaml::Tree tree;
  Diagnostics faults;
  Written written;
};

}  // namespace tactus::engine
