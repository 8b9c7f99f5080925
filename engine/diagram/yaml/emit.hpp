#pragma once

#include "engine/diagram/yaml/node.hpp"

// Nodes as text that reads back the same. A node's style is followed where it can be.
// All throw `EditError` for text that is not UTF-8.
namespace tactus::engine::yaml {

/// On one line. `in_flow` says that it will stand within brackets.
std::string emit_inline(const Node& node, bool in_flow);

/// Whether it is a list or mapping with a line for each entry.
bool is_block(const Node& node);

/// The entries of a list or mapping. Each line starts with a line feed and `indent`; `unit` is one
/// more level.
std::string emit_lines(const Node& node, const std::string& indent, const std::string& unit);

}  // namespace tactus::engine::yaml
