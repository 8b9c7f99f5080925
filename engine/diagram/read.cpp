#include "engine/diagram/read.hpp"

#include <cmath>
#include <span>

#include <fmt/core.h>

#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>

#include "engine/diagram/node_reader.hpp"
#include "engine/diagram/paths.hpp"

namespace tactus::engine {
namespace {

using yaml::Kind;
using yaml::Node;
using Field = NodeReader::Field;

constexpr double format_version = 1;

std::optional<double> coordinate(const Node& node) {
  const auto number = text::parse_real(node.text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

/// A first key that is nearly right will be reported as misspelt, so it is not missed as well.
const Node* version_of(const Node& root) {
  if (const Node* version = find(root, paths::section("tactus"))) return version;
  const bool is_misspelt = root.kind == Kind::map && root.children.size() > 1 &&
                           likely_meant(root.children[0].text, diagram_keys()) == "tactus";
  return is_misspelt ? &root.children[1] : nullptr;
}

class DiagramReader {
public:
  explicit DiagramReader(NodeReader nodes) : nodes_(std::move(nodes)) {}

  Written read(const Node& root) && {
    if (!is_known_version(root)) return {.complete = false};
    for (const Field& field : nodes_.known_fields(root, "a diagram", diagram_keys())) {
      if (field.value.kind != Kind::null) section(field);
    }
    return std::move(diagram_);
  }

private:
  bool is_known_version(const Node& root) const {
    const Node* version = version_of(root);
    if (version == nullptr) {
      const bool is_diagram = find(root, paths::section("components")) != nullptr;
      const char* fault = is_diagram ? "the format version is missing" : "this is not a diagram";
      nodes_.error(root, fmt::format("{}; a diagram starts with the line 'tactus: 1'",
                                     root.kind == Kind::null ? "the file is empty" : fault));
      return is_diagram;
    }
    const double number = text::parse_real(version->text).value_or(0);
    if (number > format_version) {
      nodes_.error(*version,
                   fmt::format("this diagram has format version {}, but this Tactus reads "
                               "only version 1; use a newer Tactus",
                               number));
      return false;
    }
    if (number != format_version) nodes_.error(*version, "the format version must be 'tactus: 1'");
    return true;
  }

  void section(const Field& field) {
    const std::string& word = field.word;
    if (word == "name" || word == "description") {
      if (field.value.is_collection()) nodes_.error(field.value, "put this text in quotes");
      (word == "name" ? diagram_.name : diagram_.description) = field.value.text;
    } else if (word == "parameters") {
      for (const yaml::Entry& entry : named_entries(field)) parameter(entry);
    } else if (word == "components") {
      for (const yaml::Entry& entry : named_entries(field)) component(entry);
    } else if (word == "wires") {
      wires(field.value);
    } else if (word == "inputs" || word == "outputs") {
      for (const yaml::Entry& entry : named_entries(field)) exported(entry, word == "inputs");
    } else if (word == "layout") {
      for (const yaml::Entry& entry : nodes_.entries(field.value, "'layout'")) position(entry);
    } else if (word != "tactus") {
      add_setting(diagram_.settings, field);
    }
  }

  std::vector<yaml::Entry> named_entries(const Field& field) {
    if (field.value.kind != Kind::map) diagram_.complete = false;
    auto entries = nodes_.entries(field.value, text::quoted(field.word));
    for (const auto& [key, value] : entries) {
      if (auto fault = name_fault(key.text); !fault.empty()) nodes_.error(key, std::move(fault));
    }
    return entries;
  }

  bool add_setting(std::vector<Setting>& settings, const Field& field) const {
    auto setting = nodes_.setting(field.word, field.key, field.value);
    if (setting) settings.push_back(std::move(*setting));
    return setting.has_value();
  }

  void parameter(const yaml::Entry& entry) {
    WrittenParameter& parameter = diagram_.parameters.emplace_back();
    parameter.setting = {.name = entry.key.text, .name_at = nodes_.at(entry.key)};
    parameter.required = entry.value.kind == Kind::null;
    if (parameter.required) return;
    auto setting = nodes_.setting(entry.key.text, entry.key, entry.value);
    parameter.faulty = !setting;
    if (setting) parameter.setting = std::move(*setting);
  }

  void component(const yaml::Entry& entry) {
    WrittenComponent& component = diagram_.components.emplace_back();
    component.name = entry.key.text;
    component.at = nodes_.at(entry.key);
    const std::string what = "component " + text::quoted(component.name);
    if (entry.value.kind == Kind::scalar && entry.value.text.find(':') == std::string::npos) {
      nodes_.error(entry.value, what + " must be a mapping, such as {type: core.gain}");
      component.faulty = true;
      return;
    }
    bool has_type = false;
    for (const Field& field : nodes_.fields(entry.value, what, component_keys())) {
      has_type = has_type || field.word == "type";
      component_field(component, field);
    }
    if (!has_type && (entry.value.kind == Kind::map || entry.value.kind == Kind::null)) {
      nodes_.error(entry.key, what + " needs a 'type'; 'tactus list' shows them");
    }
    if (!component.type) component.faulty = true;
  }

  void component_field(WrittenComponent& component, const Field& field) const {
    if (field.word == "type") {
      component.type = nodes_.setting(field.word, field.key, field.value);
    } else if (field.word == "properties") {
      if (field.value.kind != Kind::map && field.value.kind != Kind::null) component.faulty = true;
      for (const auto& [key, value] : nodes_.entries(field.value, "'properties'")) {
        if (!add_setting(component.properties, {key.text, key, value})) component.faulty = true;
      }
    } else if (field.word == "outputs") {
      for (const yaml::Entry& entry : nodes_.entries(field.value, "'outputs'")) {
        component.outputs.push_back(output(entry));
      }
    } else if (!field.word.empty()) {
      add_setting(component.settings, field);
    } else {
      nodes_.error(field.key,
                   fmt::format("unknown key {}; if it is a property, put it under 'properties:'",
                               text::quoted(field.key.text)));
      // Taken for one, so that it is not missed as well.
      if (field.value.kind == Kind::scalar && !find_named(component.properties, field.key.text)) {
        add_setting(component.properties, {field.key.text, field.key, field.value});
      }
    }
  }

  WrittenOutput output(const yaml::Entry& entry) const {
    WrittenOutput output{entry.key.text, nodes_.at(entry.key)};
    const std::string what = "output " + text::quoted(output.port);
    for (const Field& field : nodes_.known_fields(entry.value, what, output_keys())) {
      add_setting(output.settings, field);
    }
    return output;
  }

  void wires(const Node& list) {
    if (list.kind != Kind::list) {
      nodes_.error(list, "'wires' must be a list, with lines like '- a.out -> b.in'");
      excuse_ports_in(list);
      return;
    }
    for (std::size_t index = 0; index < list.children.size(); ++index) {
      const Node& item = list.children[index];
      if (item.kind == Kind::null) continue;
      auto wire = item.kind == Kind::map ? mapping_wire(item) : arrow_wire(item);
      if (!wire) {
        excuse_ports_in(item);
        continue;
      }
      wire->index = index;
      diagram_.wires.push_back(std::move(*wire));
    }
  }

  std::optional<WrittenWire> arrow_wire(const Node& item) const {
    const auto sides = split_arrow(item.text);
    if (!sides) {
      nodes_.error(item, "a wire joins one output to one input, written as 'a.out -> b.in'");
      return std::nullopt;
    }
    const auto from = nodes_.endpoint(item, sides->first);
    const auto to = nodes_.endpoint(item, sides->second);
    if (!from || !to) return std::nullopt;
    return WrittenWire{*from, *to, nodes_.at(item)};
  }

  std::optional<WrittenWire> mapping_wire(const Node& item) const {
    if (!item.children.empty() && split_arrow(item.children.front().text)) {
      nodes_.error(item, "write a wire with options as {from: a.out, to: b.in, reader: fifo}");
      return std::nullopt;
    }
    WrittenWire wire{.at = nodes_.at(item)};
    int ends = 0;
    for (const Field& field : nodes_.known_fields(item, "a wire", wire_keys())) {
      if (field.word != "from" && field.word != "to") {
        add_setting(wire.options, field);
        continue;
      }
      ++ends;
      const auto end = nodes_.endpoint(field.value, field.value.text);
      if (end) (field.word == "from" ? wire.from : wire.to) = *end;
    }
    if (ends < 2) nodes_.error(item, "a wire needs both 'from' and 'to'");
    if (wire.from.port.empty() || wire.to.port.empty()) return std::nullopt;
    return wire;
  }

  void excuse_ports_in(const Node& node) {
    for (const Node& child : node.children) excuse_ports_in(child);
    for (std::string_view rest = node.text; !rest.empty();) {
      const std::string_view word = rest.substr(0, rest.find_first_of(" >,"));
      if (auto port = parse_endpoint(word)) diagram_.excused_inputs.push_back(std::move(*port));
      rest.remove_prefix(std::min(word.size() + 1, rest.size()));
    }
  }

  void exported(const yaml::Entry& entry, bool is_input) {
    WrittenExport port{entry.key.text, nodes_.at(entry.key)};
    const Node& value = entry.value;
    const bool is_list = is_input && value.kind == Kind::list && !value.children.empty();
    for (const Node& item : is_list ? std::span{value.children} : std::span{&value, 1}) {
      if (auto end = nodes_.endpoint(item, item.text)) port.ports.push_back(std::move(*end));
    }
    (is_input ? diagram_.inputs : diagram_.outputs).push_back(std::move(port));
  }

  void position(const yaml::Entry& entry) {
    const std::vector<Node>& numbers = entry.value.children;
    if (entry.value.kind == Kind::list && numbers.size() == 2 &&
        std::ranges::all_of(numbers,
                            [](const Node& node) { return coordinate(node).has_value(); })) {
      diagram_.layout[entry.key.text] = {*coordinate(numbers[0]), *coordinate(numbers[1])};
    } else {
      nodes_.faults().warning(nodes_.at(entry.value), "a position is two numbers, such as [0, 80]");
    }
  }

  NodeReader nodes_;
  Written diagram_;
};

}  // namespace

Written read_diagram(const yaml::Tree& tree, const std::filesystem::path& folder,
                     Diagnostics& faults) {
  // What seems wrong with half a file may be right in the whole.
  Diagnostics unreliable;
  const NodeReader nodes{tree.source, folder, tree.complete ? faults : unreliable};
  Written diagram = DiagramReader{nodes}.read(tree.root);
  diagram.complete = diagram.complete && tree.complete;
  return diagram;
}

}  // namespace tactus::engine
