#pragma once

#include "engine/diagram/written.hpp"
#include "engine/diagram/yaml/node.hpp"

// Parts of a diagram as YAML. Each throws `EditError` for what a file could not hold.
namespace tactus::engine {

yaml::Node to_node(const Content& content);
yaml::Node to_node(Position position);
yaml::Node mapping_wire(const Endpoint& from, const Endpoint& to);
/// In the arrow form, unless a name has an arrow in it.
yaml::Node bare_wire(const Endpoint& from, const Endpoint& to);

}  // namespace tactus::engine
