#include "engine/diagram/paths.hpp"

#include <tactus/text/strings.hpp>

#include "engine/diagram/edit_error.hpp"

namespace tactus::engine::paths {
namespace {

using yaml::Path;
using yaml::Step;
using yaml::Style;

Step word(const std::string& key, const Words& keys, Style style) {
  if (std::ranges::find(keys, key) == keys.end()) {
    throw EditError("unknown key " + text::quoted(key) + offer(key, keys));
  }
  return {.key = key, .words = &keys, .style = style};
}

}  // namespace

Path section(const std::string& key) { return {word(key, diagram_keys(), Style::block)}; }

Path entry(const std::string& section_key, const std::string& name) {
  return section(section_key) / Step{name};
}

Path component_setting(const std::string& component, const std::string& key) {
  return entry("components", component) / word(key, component_keys(), Style::block);
}

Path property(const std::string& component, const std::string& name) {
  return component_setting(component, "properties") / Step{.key = name, .style = Style::flow};
}

Path output_setting(const Endpoint& output, const std::string& key) {
  return component_setting(output.component, "outputs") / Step{output.port} /
         word(key, output_keys(), Style::flow);
}

Path wire(std::size_t index) { return section("wires") / Step{.index = index}; }

Path wire_option(std::size_t index, const std::string& key) {
  return wire(index) / word(key, wire_keys(), Style::flow);
}

}  // namespace tactus::engine::paths
