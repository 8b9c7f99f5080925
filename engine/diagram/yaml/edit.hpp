#pragma once

#include "engine/diagram/yaml/change.hpp"
#include "engine/diagram/yaml/parse.hpp"

namespace tactus::engine::yaml {

/// A tree, and the faults of its text that did not stop it from being read.
struct Edited {
  Tree tree;
  Diagnostics faults{};
};

/// Makes the changes, in order, with as little change to the text as it finds a way to. Every way
/// is proved by reading its result. `tree` is complete, and a mapping. Throws `EditError`.
Edited edit(const Tree& tree, std::span<const Change> changes);

}  // namespace tactus::engine::yaml
