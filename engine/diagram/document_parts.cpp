// Edits of many components at once, for the clipboard and for grouping.

#include <utility>

#include "engine/diagram/document_state.hpp"
#include "engine/diagram/mentions.hpp"
#include "engine/diagram/nodes.hpp"
#include "engine/diagram/paths.hpp"
#include "engine/diagram/yaml/emit.hpp"

namespace tactus::engine {
namespace {

void add_entry(yaml::Node& map, const std::string& key, yaml::Node value) {
  map.children.push_back(yaml::scalar(key));
  map.children.push_back(std::move(value));
}

bool mentions_parameter(const yaml::Node& node, const std::string& name) {
  return node.text.find("${" + name + '}') != std::string::npos ||
         std::ranges::any_of(node.children, [&](const yaml::Node& child) {
           return mentions_parameter(child, name);
         });
}

yaml::Node copy_of(const yaml::Node& root, const yaml::Path& path) {
  const yaml::Node* node = find(root, path);
  if (node == nullptr) throw EditError("the file has a misspelt key; mend that first");
  return resolved(*node);
}

yaml::Node wire_node(const Endpoint& from, const Endpoint& to,
                     const std::vector<Setting>& options) {
  if (options.empty()) return bare_wire(from, to);
  yaml::Node wire = mapping_wire(from, to);
  for (const Setting& option : options) add_entry(wire, option.name, to_node(option.value));
  return wire;
}

}  // namespace

Document Document::excerpt(const std::map<std::string, Position>& places) const {
  const yaml::Node& root = state_->tree.root;
  yaml::Node components = yaml::map({}, yaml::Style::block);
  yaml::Node layout = components;
  yaml::Node parameters = components;
  yaml::Node wires = yaml::list({}, yaml::Style::block);
  for (const WrittenComponent& component : written().components) {
    if (!places.contains(component.name)) continue;
    add_entry(components, component.name,
              copy_of(root, paths::entry("components", component.name)));
    add_entry(layout, component.name, to_node(places.at(component.name)));
  }
  for (const WrittenWire& wire : written().wires) {
    if (places.contains(wire.from.component) && places.contains(wire.to.component))
      wires.children.push_back(wire_node(wire.from, wire.to, wire.options));
  }
  for (bool more = true; std::exchange(more, false);) {  // A default may use other parameters.
    for (const WrittenParameter& parameter : written().parameters) {
      const std::string& name = parameter.setting.name;
      const bool used = mentions_parameter(components, name) || mentions_parameter(wires, name) ||
                        mentions_parameter(parameters, name);
      if (!used || child_index(parameters, {name})) continue;
      add_entry(parameters, name, copy_of(root, paths::entry("parameters", name)));
      more = true;
    }
  }

  yaml::Node part = yaml::map({}, yaml::Style::block);
  if (const yaml::Node* packages = find(root, paths::section("packages")))
    add_entry(part, "packages", resolved(*packages));
  for (const auto& [key, section] : {std::pair{"parameters", &parameters},
                                     {"components", &components},
                                     {"wires", &wires},
                                     {"layout", &layout}}) {
    if (!section->children.empty()) add_entry(part, key, std::move(*section));
  }
  Diagnostics known;
  return parse("tactus: 1" + emit_lines(part, "", "  ") + '\n', file_, known);
}

void Document::merge(const Document& other, const std::map<std::string, std::string>& names) {
  const yaml::Node& theirs = other.state_->tree.root;
  std::vector<yaml::Change> changes;
  const auto add_section = [&](const std::string& key, yaml::Node entries) {
    const yaml::Node* present = find(state_->tree.root, paths::section(key));
    if (entries.children.empty()) return;
    if (present == nullptr || present->children.empty()) {
      changes.push_back({yaml::Change::Action::set, paths::section(key), std::move(entries)});
    } else if (entries.kind == yaml::Kind::list) {
      changes.push_back({yaml::Change::Action::insert, paths::wire(present->children.size()),
                         std::move(entries)});
    } else {
      for (const yaml::Entry& entry : yaml::entries(entries))
        changes.push_back(
            {yaml::Change::Action::set, paths::entry(key, entry.key.text), entry.value});
    }
  };

  yaml::Node parameters = yaml::map({}, yaml::Style::block);
  yaml::Node components = parameters;
  yaml::Node wires = yaml::list({}, yaml::Style::block);
  for (const WrittenParameter& parameter : other.written().parameters) {
    const std::string& name = parameter.setting.name;
    if (find(state_->tree.root, paths::entry("parameters", name)) == nullptr)
      add_entry(parameters, name, copy_of(theirs, paths::entry("parameters", name)));
  }
  for (const WrittenComponent& component : other.written().components) {
    require_free_name(names.at(component.name));
    add_entry(components, names.at(component.name),
              copy_of(theirs, paths::entry("components", component.name)));
  }
  for (const WrittenWire& wire : other.written().wires) {
    if (!names.contains(wire.from.component) || !names.contains(wire.to.component)) continue;
    wires.children.push_back(wire_node({names.at(wire.from.component), wire.from.port},
                                       {names.at(wire.to.component), wire.to.port}, wire.options));
  }
  add_section("parameters", std::move(parameters));
  add_section("components", std::move(components));
  add_section("wires", std::move(wires));
  apply(changes);
}

void Document::remove_components(const std::set<std::string>& names) {
  for (const std::string& name : names) require_component(name);
  Document result = *this;
  std::vector<yaml::Change> changes;
  for (std::size_t i = written().wires.size(); i-- > 0;) {
    const WrittenWire& wire = written().wires[i];
    if (names.contains(wire.from.component) || names.contains(wire.to.component))
      changes.push_back({yaml::Change::Action::erase, paths::wire(wire.index)});
  }
  result.apply(changes);

  // Changes to a list that mentions several of them would shift each other.
  constexpr std::size_t own_entries = 2;
  changes.clear();
  for (const std::string& name : names) {
    const auto removal = removal_of(name, result.written(), result.state_->tree.root);
    if (removal.size() > own_entries) {
      result.apply(removal);
    } else {
      changes.insert(changes.end(), removal.begin(), removal.end());
    }
  }
  result.apply(changes);
  *this = std::move(result);
}

std::string to_text(const Content& content) {
  const auto* text = std::get_if<std::string>(&content);
  return text != nullptr ? *text : emit_inline(to_node(content), false);
}

}  // namespace tactus::engine
