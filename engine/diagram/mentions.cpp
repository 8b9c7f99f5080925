#include "engine/diagram/mentions.hpp"

#include <tactus/text/strings.hpp>

#include "engine/diagram/paths.hpp"

namespace tactus::engine {
namespace {

using yaml::Change;
using yaml::Kind;
using yaml::Node;
using yaml::Path;
using yaml::Step;
using Action = Change::Action;

/// Whether the text is the component, or one of its ports.
bool names(std::string_view text, std::string_view component) {
  return text::trim(text.substr(0, text.find('.'))) == component;
}

std::string renamed(std::string_view text, std::string_view name, std::string_view new_name) {
  std::string result{text};
  if (const auto sides = split_arrow(text)) {
    for (const std::string_view side : {sides->second, sides->first}) {
      if (names(side, name)) result.replace(side.data() - text.data(), name.size(), new_name);
    }
  } else if (names(text, name)) {
    result.replace(text.find(name), name.size(), new_name);
  }
  return result;
}

/// Each holds a port or a list of them.
std::vector<Path> export_paths(const Written& diagram) {
  std::vector<Path> found;
  found.reserve(diagram.inputs.size() + diagram.outputs.size());
  for (const WrittenExport& port : diagram.inputs)
    found.push_back(paths::entry("inputs", port.name));
  for (const WrittenExport& port : diagram.outputs) {
    found.push_back(paths::entry("outputs", port.name));
  }
  return found;
}

std::vector<Path> merge_paths(const Written& diagram) {
  std::vector<Path> found;
  for (const WrittenComponent& component : diagram.components) {
    for (const WrittenOutput& output : component.outputs) {
      if (find_named(output.settings, "merge_with") == nullptr) continue;
      found.push_back(paths::output_setting({component.name, output.port}, "merge_with"));
    }
  }
  return found;
}

/// The texts at `path`: one, or the items of a list, the last first.
std::vector<std::pair<Path, std::string>> texts_at(const Path& path, const Node& root) {
  const Node* node = find(root, path);
  if (node == nullptr) return {};
  if (node->kind != Kind::list) return {{path, node->text}};
  std::vector<std::pair<Path, std::string>> texts;
  for (std::size_t index = node->children.size(); index-- > 0;) {
    texts.emplace_back(path / Step{.index = index}, node->children[index].text);
  }
  return texts;
}

bool touches(const WrittenWire& wire, const std::string& component) {
  return wire.from.component == component || wire.to.component == component;
}

/// Takes the component's ports out of a list. `when_none_left` is done instead if that is all.
void remove_ports(const std::string& name, const Node& root, Change when_none_left,
                  std::vector<Change>& changes) {
  auto texts = texts_at(when_none_left.path, root);
  const auto others = std::erase_if(texts, [&](const auto& at) { return !names(at.second, name); });
  if (texts.empty()) return;
  if (others == 0) return changes.push_back(std::move(when_none_left));
  for (auto& [path, text] : texts) changes.push_back({Action::erase, std::move(path)});
}

}  // namespace

std::vector<Change> renaming_of(const std::string& name, const std::string& new_name,
                                const Written& diagram, const Node& root) {
  std::vector<Path> places = export_paths(diagram);
  std::ranges::move(merge_paths(diagram), std::back_inserter(places));
  places.push_back(paths::section("clock"));
  for (const WrittenWire& wire : diagram.wires) {
    if (!touches(wire, name)) continue;
    places.insert(places.end(), {paths::wire(wire.index), paths::wire_option(wire.index, "from"),
                                 paths::wire_option(wire.index, "to")});
  }

  std::vector<Change> changes;
  for (const Path& place : places) {
    for (auto& [path, text] : texts_at(place, root)) {
      std::string new_text = renamed(text, name, new_name);
      if (new_text == text) continue;
      changes.push_back({Action::set, std::move(path), yaml::scalar(std::move(new_text))});
    }
  }
  changes.push_back({Action::erase, paths::entry("layout", new_name)});  // Left over, if any.
  changes.push_back({Action::rename, paths::entry("layout", name), yaml::scalar(new_name)});
  changes.push_back({Action::rename, paths::entry("components", name), yaml::scalar(new_name)});
  return changes;
}

std::vector<Change> removal_of(const std::string& name, const Written& diagram, const Node& root) {
  std::vector<Change> changes;
  for (std::size_t i = diagram.wires.size(); i-- > 0;) {
    const WrittenWire& wire = diagram.wires[i];
    if (touches(wire, name)) changes.push_back({Action::erase, paths::wire(wire.index)});
  }
  for (const Path& path : export_paths(diagram)) {
    remove_ports(name, root, {Action::erase, path}, changes);
  }
  // With no `merge_with` at all, a stream could be merged with anything.
  for (const Path& path : merge_paths(diagram)) {
    if (path[1].key != name) remove_ports(name, root, {Action::set, path, yaml::list({})}, changes);
  }
  remove_ports(name, root, {Action::erase, paths::section("clock")}, changes);
  changes.push_back({Action::erase, paths::entry("layout", name)});
  changes.push_back({Action::erase, paths::entry("components", name)});
  return changes;
}

}  // namespace tactus::engine
