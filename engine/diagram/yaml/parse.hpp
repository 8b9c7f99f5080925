#pragma once

#include <span>

#include "engine/diagram/yaml/node.hpp"

namespace tactus::engine::yaml {

/// A YAML text and what it holds.
struct Tree {
  Source source;
  Node root{};
  std::vector<Span> comments{};
  bool complete = true;  ///< Else `root` holds only what came before a fault.

  std::span<const Span> comments_in(Span span) const;
};

/// Never throws. Time and memory are bounded by limits.hpp.
Tree parse(Source source, Diagnostics& faults);

}  // namespace tactus::engine::yaml
