#pragma once

#include "engine/diagram/syntax.hpp"
#include "engine/diagram/yaml/change.hpp"

// Where things are in a diagram file, and the style in which new ones are written.
// Each throws `EditError` for a key that the format does not have.
namespace tactus::engine::paths {

yaml::Path section(const std::string& key);
/// A component, parameter, export or position.
yaml::Path entry(const std::string& section_key, const std::string& name);
yaml::Path component_setting(const std::string& component, const std::string& key);
yaml::Path property(const std::string& component, const std::string& name);
yaml::Path output_setting(const Endpoint& output, const std::string& key);
yaml::Path wire(std::size_t index);
yaml::Path wire_option(std::size_t index, const std::string& key);

}  // namespace tactus::engine::paths
