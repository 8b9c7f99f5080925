#pragma once

#include "engine/diagram/yaml/node.hpp"

namespace tactus::engine::yaml {

/// A YAML text and what it holds.
struct Tree {
  Source source;
  Node root{};
  std::vector<Span> comments{};
  bool complete = true;  ///< Else `root` holds only what came before a fault.
};

/// Never throws. Time and memory are bounded by limits.hpp.
Tree parse(Source source, Diagnostics& faults);

}  // namespace tactus::engine::yaml
