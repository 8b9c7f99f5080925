#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/diagram/document_state.hpp"
#include "engine/diagram/mentions.hpp"
#include "engine/diagram/nodes.hpp"
#include "engine/diagram/paths.hpp"
#include "engine/diagram/yaml/edit.hpp"

namespace tactus::engine {
namespace {

using yaml::Change;
using yaml::Node;
using yaml::Path;
using yaml::scalar;
using Action = Change::Action;

void require_name(const std::string& name) {
  if (const std::string fault = name_fault(name); !fault.empty()) throw EditError(fault);
}

void require_none_of(const std::string& key, const Words& refused) {
  if (find_word(key, refused))
    throw EditError(text::quoted(key) + " cannot be changed in this way");
}

Path diagram_setting(const std::string& key) {
  require_none_of(key,
                  {"tactus", "parameters", "components", "wires", "inputs", "outputs", "layout"});
  return paths::section(key);
}

/// Whether a list or mapping at `path` means nothing when it is empty.
bool is_container(const Path& path) {
  const std::string& section = path.front().key;
  if (section != "components") return path.size() == 1 && section != "packages";
  return path.size() == 3 || (path.size() == 4 && path[2].key == "outputs");
}

/// The erasure of one container that `changes` have left empty, unless a comment is about it.
std::optional<Change> leftover(const yaml::Tree& tree, std::span<const Change> changes) {
  for (const Change& change : changes) {
    if (change.action != Action::erase) continue;
    Path path = change.path;
    const Node* node = nullptr;
    while (node == nullptr && path.size() > 1) {
      path.pop_back();
      node = find(tree.root, path);
    }
    if (node == nullptr || !node->is_collection() || !node->children.empty()) continue;
    const yaml::Span lines{node->lead, tree.source.line_end(node->span.end)};
    if (is_container(path) && tree.comments_in(lines).empty()) {
      return Change{Action::erase, std::move(path)};
    }
  }
  return std::nullopt;
}

}  // namespace

void Document::apply(std::span<const Change> changes) {
  if (!written().complete) throw EditError("the file cannot be edited until its faults are mended");
  std::vector<Change> refined;
  for (const Change& change : changes) {
    std::ranges::move(refine(change, state_->tree.root), std::back_inserter(refined));
  }
  if (refined.empty()) return;

  yaml::Edited edited = edit(state_->tree, refined);
  while (const auto erasure = leftover(edited.tree, refined)) {
    edited = edit(edited.tree, {&*erasure, 1});
  }
  state_ = std::make_shared<State>(std::move(edited.tree), std::move(edited.faults), file_);
}

void Document::apply(const Change& change) { apply({&change, 1}); }

void Document::require_component(const std::string& name) const {
  if (find(state_->tree.root, paths::entry("components", name)) == nullptr) {
    throw EditError("there is no component " + text::quoted(name));
  }
}

void Document::require_free_name(const std::string& name) const {
  require_name(name);
  if (find_named(written().components, name) != nullptr) {
    throw EditError("there is already a component " + text::quoted(name));
  }
}

void Document::require_port(const Endpoint& port) const {
  require_component(port.component);
  if (port.port.empty() || text::trim(port.port) != port.port) {
    throw EditError(text::quoted(port.port) + " cannot be the name of a port");
  }
}

std::size_t Document::index_of_wire(const Endpoint& from, const Endpoint& to) const {
  for (const WrittenWire& wire : written().wires) {
    if (wire.from.text() != from.text() || wire.to.text() != to.text()) continue;
    // Wires under a misspelt key are read, but have no path.
    if (find(state_->tree.root, paths::wire(wire.index)) != nullptr) return wire.index;
  }
  throw EditError(fmt::format("there is no wire from {} to {}", from.text(), to.text()));
}

void Document::set_diagram_setting(const std::string& key, const Content& value) {
  apply({Action::set, diagram_setting(key), to_node(value)});
}

void Document::clear_diagram_setting(const std::string& key) {
  apply({Action::erase, diagram_setting(key)});
}

void Document::set_parameter(const std::string& name, const std::optional<Content>& default_value) {
  require_name(name);
  apply({Action::set, paths::entry("parameters", name),
         default_value ? to_node(*default_value) : Node{}});
}

void Document::remove_parameter(const std::string& name) {
  apply({Action::erase, paths::entry("parameters", name)});
}

void Document::add_component(const std::string& name, const std::string& type) {
  require_free_name(name);
  // Like the one before it.
  const Node* all = find(state_->tree.root, paths::section("components"));
  const bool in_flow =
      all != nullptr && !all->children.empty() && all->children.back().style == yaml::Style::flow;
  apply({Action::set, paths::entry("components", name),
         yaml::map({scalar("type"), scalar(type)},
                   in_flow ? yaml::Style::flow : yaml::Style::block)});
}

void Document::remove_component(const std::string& name) {
  require_component(name);
  apply(removal_of(name, written(), state_->tree.root));
}

void Document::rename_component(const std::string& name, const std::string& new_name) {
  require_component(name);
  if (new_name == name) return;
  require_free_name(new_name);
  apply(renaming_of(name, new_name, written(), state_->tree.root));
}

void Document::set_property(const std::string& component, const std::string& name,
                            const Content& value) {
  require_component(component);
  apply({Action::set, paths::property(component, name), to_node(value)});
}

void Document::clear_property(const std::string& component, const std::string& name) {
  require_component(component);
  apply({Action::erase, paths::property(component, name)});
}

void Document::set_component_setting(const std::string& component, const std::string& key,
                                     const std::string& value) {
  require_component(component);
  require_none_of(key, {"properties", "outputs"});
  apply({Action::set, paths::component_setting(component, key), scalar(value)});
}

void Document::clear_component_setting(const std::string& component, const std::string& key) {
  require_component(component);
  require_none_of(key, {"type", "properties", "outputs"});
  apply({Action::erase, paths::component_setting(component, key)});
}

void Document::set_output_setting(const Endpoint& output, const std::string& key,
                                  const Content& value) {
  require_port(output);
  apply({Action::set, paths::output_setting(output, key), to_node(value)});
}

void Document::clear_output_setting(const Endpoint& output, const std::string& key) {
  require_port(output);
  apply({Action::erase, paths::output_setting(output, key)});
}

void Document::connect(const Endpoint& from, const Endpoint& to) {
  require_port(from);
  require_port(to);
  for (const WrittenWire& wire : written().wires) {
    if (wire.to.text() != to.text()) continue;
    throw EditError(fmt::format("{} already has a wire, from {}", to.text(), wire.from.text()));
  }
  const Node added = yaml::list({bare_wire(from, to)}, yaml::Style::block);
  const Node* wires = find(state_->tree.root, paths::section("wires"));
  if (wires == nullptr || wires->kind == yaml::Kind::null) {
    return apply({Action::set, paths::section("wires"), added});
  }
  if (wires->kind != yaml::Kind::list)
    throw EditError("'wires' is not a list; mend the file first");
  if (wires->children.empty()) return apply({Action::set, paths::section("wires"), added});
  apply({Action::insert, paths::wire(wires->children.size()), added});
}

void Document::disconnect(const Endpoint& from, const Endpoint& to) {
  apply({Action::erase, paths::wire(index_of_wire(from, to))});
}

void Document::set_wire_option(const Endpoint& from, const Endpoint& to, const std::string& key,
                               const std::string& value) {
  require_none_of(key, {"from", "to"});
  const std::size_t index = index_of_wire(from, to);
  const Path option = paths::wire_option(index, key);
  if (find(state_->tree.root, paths::wire(index))->kind == yaml::Kind::map) {
    return apply({Action::set, option, scalar(value)});
  }
  Node wire = mapping_wire(from, to);
  wire.children.insert(wire.children.end(), {scalar(key), scalar(value)});
  apply({Action::set, paths::wire(index), std::move(wire)});
}

void Document::clear_wire_option(const Endpoint& from, const Endpoint& to, const std::string& key) {
  require_none_of(key, {"from", "to"});
  const std::size_t index = index_of_wire(from, to);
  const Path option = paths::wire_option(index, key);
  const Node& root = state_->tree.root;
  const bool is_last =
      find(root, option) != nullptr && entries(*find(root, paths::wire(index))).size() == 3;
  apply(is_last ? Change{Action::set, paths::wire(index), bare_wire(from, to)}
                : Change{Action::erase, option});
}

void Document::set_position(const std::string& component, Position position) {
  set_positions({{component, position}});
}

void Document::set_positions(const std::map<std::string, Position>& positions) {
  std::vector<Change> changes;
  for (const auto& [name, position] : positions) require_component(name);
  for (const WrittenComponent& component : written().components) {
    const auto wanted = positions.find(component.name);
    if (wanted == positions.end()) continue;
    const auto old = written().layout.find(component.name);
    if (old != written().layout.end() && old->second == wanted->second) continue;
    changes.push_back(
        {Action::set, paths::entry("layout", component.name), to_node(wanted->second)});
  }
  if (find(state_->tree.root, paths::section("layout")) != nullptr || changes.empty())
    return apply(changes);

  Node layout = yaml::map({}, yaml::Style::block);
  for (const Change& change : changes) {
    layout.children.insert(layout.children.end(), {scalar(change.path.back().key), change.value});
  }
  apply({Action::set, paths::section("layout"), std::move(layout)});
}

void Document::export_input(const std::string& name, const std::vector<Endpoint>& ports) {
  require_name(name);
  if (ports.empty()) throw EditError("an exported input must lead to a port");
  std::vector<std::string> texts;
  for (const Endpoint& port : ports) {
    require_port(port);
    texts.push_back(port.text());
  }
  apply({Action::set, paths::entry("inputs", name),
         texts.size() == 1 ? scalar(texts.front()) : to_node(texts)});
}

void Document::export_output(const std::string& name, const Endpoint& port) {
  require_name(name);
  require_port(port);
  apply({Action::set, paths::entry("outputs", name), scalar(port.text())});
}

void Document::unexport_input(const std::string& name) {
  apply({Action::erase, paths::entry("inputs", name)});
}

void Document::unexport_output(const std::string& name) {
  apply({Action::erase, paths::entry("outputs", name)});
}

}  // namespace tactus::engine
