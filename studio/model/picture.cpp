#include "studio/model/picture.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/check/checker.hpp"
#include "engine/check/values.hpp"
#include "engine/diagram/flatten.hpp"
#include "engine/diagram/syntax.hpp"
#include "engine/plugin/registry.hpp"

namespace tactus::studio {
namespace {

using engine::find_named;

PortInfo port_of(const engine::InputSpec& input) {
  const std::string type = input.carried           ? input.carried->name()
                           : input.like != nullptr ? "any"
                                                   : input.type_text();
  return {input.name, type, input.help, input.carried, &input};
}

PortInfo port_of(const engine::OutputSpec& output) {
  return {output.name, output.carried ? output.carried->name() : "any", output.help,
          output.carried};
}

void take_description(const engine::Description& description, ComponentInfo& info) {
  for (const engine::InputSpec& input : description.inputs) info.inputs.push_back(port_of(input));
  for (const engine::OutputSpec& output : description.outputs)
    info.outputs.push_back(port_of(output));
  info.properties = description.properties;
  info.actions = description.actions;
}

engine::PropertySpec text_property(const std::string& name, const std::string& help,
                                   const std::string& initial = {}) {
  return {name, help, initial, {}};
}

}  // namespace

Picture::Picture(const engine::Document& document,
                 const std::shared_ptr<engine::Registry>& registry) {
  engine::Diagnostics diagnostics = document.faults();
  plan_ = engine::check(engine::flatten(document, {}, diagnostics), registry, diagnostics);
  for (const engine::PlannedNode& node : plan_.nodes)
    flat_index_.emplace(node.spec.name, flat_index_.size());
  for (const engine::WrittenComponent& written : document.written().components) {
    if (index_.emplace(written.name, components_.size()).second)
      components_.push_back(describe(written, document));
  }
  for (const engine::WrittenWire& written : document.written().wires) add_wire(written);
  mark_exports(document.written().inputs, &ComponentInfo::inputs);
  mark_exports(document.written().outputs, &ComponentInfo::outputs);
  place_faults(diagnostics, document);
  // Seen alone, a component with an exported input lacks a wire that it will have.
  std::erase_if(faults_, [this](const Fault& fault) {
    const ComponentInfo* info = component(fault.place);
    const auto is_exported = [](const PortInfo& port) { return !port.exported_as.empty(); };
    return fault.diagnostic.severity != engine::Severity::error && info != nullptr &&
           std::ranges::any_of(info->inputs, is_exported);
  });
}

const engine::Description* Picture::description_of(const std::string& flat_name) const {
  const auto found = flat_index_.find(flat_name);
  if (found == flat_index_.end() || !plan_.nodes[found->second].instance) return nullptr;
  return &plan_.nodes[found->second].description();
}

ComponentInfo Picture::describe(const engine::WrittenComponent& written,
                                const engine::Document& document) {
  ComponentInfo info{written.name, written.type ? engine::to_text(written.type->value) : ""};
  if (const engine::Setting* enabled = find_named(written.settings, "enabled"))
    info.enabled = text::lower(engine::to_text(enabled->value)) != "false";
  if (const engine::Setting* host = find_named(written.settings, "host"))
    info.host = engine::to_text(host->value);
  if (const auto flat = flat_index_.find(info.name); flat != flat_index_.end()) {
    info.host = plan_.nodes[flat->second].spec.scheduling.host;
    info.type = plan_.nodes[flat->second].spec.type;
    info.enabled = plan_.nodes[flat->second].spec.enabled;
  }

  if (engine::is_sub_diagram(info.type)) {
    info.file = (document.file().parent_path() / info.type).lexically_normal();
    describe_sub_diagram(info);
  } else if (const engine::ComponentType* type = plan_.registry->find(info.type)) {
    info.help = type->help;
    const engine::Description* description = description_of(info.name);
    try {  // The checker never sees a component whose parameters are not all set.
      if (description == nullptr)
        description = &probes_.emplace_back(plan_.registry->probe(*type))->description();
      take_description(*description, info);
    } catch (const Error&) {
      info.kind = ComponentInfo::Kind::placeholder;
    }
  } else {
    info.kind = ComponentInfo::Kind::placeholder;
    info.help = "No package that is loaded has this component. Its wires and properties are kept";
  }

  for (const engine::Setting& setting : written.properties) {
    if (find_named(info.properties, setting.name) == nullptr)
      info.properties.push_back(text_property(setting.name, "Set in the file, and not known here"));
  }
  if (info.type == "core.note") {
    info.kind = ComponentInfo::Kind::note;
    if (const engine::Setting* note = find_named(written.properties, "text"))
      info.note = engine::to_text(note->value);
  }
  return info;
}

void Picture::describe_sub_diagram(ComponentInfo& info) const {
  std::error_code absent;
  if (!is_regular_file(info.file, absent)) {
    info.kind = ComponentInfo::Kind::placeholder;
    info.help = "This sub-diagram's file is missing. Its wires and parameters are kept";
    return;
  }
  engine::Diagnostics reported;
  const engine::Document inner = engine::Document::load(info.file, reported);
  info.kind = ComponentInfo::Kind::sub_diagram;
  info.help = inner.written().description;
  for (const engine::WrittenParameter& parameter : inner.written().parameters) {
    info.properties.push_back(text_property(parameter.setting.name,
                                            "A parameter of the sub-diagram",
                                            engine::to_text(parameter.setting.value)));
    info.properties.back().options.required = parameter.required;
  }

  const auto add_ports = [&](const std::vector<engine::WrittenExport>& exports, auto side,
                             std::vector<PortInfo>& ports) {
    for (const engine::WrittenExport& exported : exports) {
      PortInfo& port = ports.emplace_back(PortInfo{.type_text = "any"});
      const auto alias = plan_.aliases.find(info.name + '.' + exported.name);
      for (const Endpoint& end :
           alias != plan_.aliases.end() ? alias->second : std::vector<Endpoint>{}) {
        const engine::Description* description = description_of(end.component);
        if (const auto* spec =
                description != nullptr ? find_named(description->*side, end.port) : nullptr)
          port = port_of(*spec);
      }
      port.name = exported.name;
    }
  };
  add_ports(inner.written().inputs, &engine::Description::inputs, info.inputs);
  add_ports(inner.written().outputs, &engine::Description::outputs, info.outputs);
}

void Picture::add_wire(const engine::WrittenWire& written) {
  if (!index_.contains(written.from.component) || !index_.contains(written.to.component)) return;
  const auto require_port = [this](const Endpoint& end,
                                   std::vector<PortInfo> ComponentInfo::* side) {
    ComponentInfo& info = components_[index_.at(end.component)];
    if (find_named(info.*side, end.port) == nullptr)
      (info.*side)
          .push_back({.name = end.port, .missing = info.kind != ComponentInfo::Kind::placeholder});
  };
  require_port(written.from, &ComponentInfo::outputs);
  require_port(written.to, &ComponentInfo::inputs);
  WireInfo& wire = wires_.emplace_back(WireInfo{written.from, written.to});
  const auto alias = plan_.aliases.find(written.to.text());
  for (const Endpoint& end : alias != plan_.aliases.end() ? alias->second : std::vector{written.to})
    wire.readers.push_back(end.text());
}

void Picture::mark_exports(const std::vector<engine::WrittenExport>& exports,
                           std::vector<PortInfo> ComponentInfo::* side) {
  for (const engine::WrittenExport& exported : exports) {
    for (const Endpoint& end : exported.ports) {
      if (!index_.contains(end.component)) continue;
      if (PortInfo* port = find_named(components_[index_.at(end.component)].*side, end.port))
        port->exported_as = exported.name;
    }
  }
}

/// A fault belongs to what begins last before it in the file.
void Picture::place_faults(const engine::Diagnostics& diagnostics,
                           const engine::Document& document) {
  const engine::Written& written = document.written();
  std::map<std::pair<int, int>, std::string> starts{{{0, 0}, ""}};
  const auto begins = [&](const engine::Location& at, std::string place) {
    starts[{at.line, at.column}] = std::move(place);
  };
  for (const auto& component : written.components) begins(component.at, component.name);
  for (const auto& wire : written.wires) begins(wire.at, WireInfo{wire.from, wire.to}.key());
  for (const auto& setting : written.settings) begins(setting.name_at, "");
  for (const auto& parameter : written.parameters) begins(parameter.setting.name_at, "");
  for (const auto* exports : {&written.inputs, &written.outputs}) {
    for (const auto& exported : *exports) begins(exported.at, "");
  }

  for (const engine::Diagnostic& diagnostic : diagnostics.sorted()) {
    Fault& fault = faults_.emplace_back(Fault{diagnostic, {}});
    if (diagnostic.at.file == document.file()) {
      const std::string& place =
          std::prev(starts.upper_bound({diagnostic.at.line, diagnostic.at.column}))->second;
      if (component(place) != nullptr || wire(place) != nullptr) fault.place = place;
      continue;
    }
    const auto user =
        std::ranges::find(components_, std::filesystem::path{diagnostic.at.file}.lexically_normal(),
                          &ComponentInfo::file);
    if (user != components_.end() && !diagnostic.at.file.empty()) fault.place = user->name;
  }
}

const ComponentInfo* Picture::component(const std::string& name) const {
  const auto found = index_.find(name);
  return found != index_.end() ? &components_[found->second] : nullptr;
}

const WireInfo* Picture::wire(const std::string& key) const {
  const auto found = std::ranges::find(wires_, key, &WireInfo::key);
  return found != wires_.end() ? &*found : nullptr;
}

const PortInfo* Picture::output(const Endpoint& port) const {
  const ComponentInfo* info = component(port.component);
  return info != nullptr ? find_named(info->outputs, port.port) : nullptr;
}

const PortInfo* Picture::input(const Endpoint& port) const {
  const ComponentInfo* info = component(port.component);
  return info != nullptr ? find_named(info->inputs, port.port) : nullptr;
}

std::string Picture::refusal(const Endpoint& from, const Endpoint& to) const {
  const PortInfo* source = output(from);
  const PortInfo* target = input(to);
  if (source == nullptr || target == nullptr) return "a wire leads from an output to an input";
  if (source->missing || target->missing) return "the component has no such port";
  if (!target->exported_as.empty())
    return fmt::format("{} is fed from outside, as '{}'", to.text(), target->exported_as);
  for (const WireInfo& wire : wires_) {
    if (wire.to.component == to.component && wire.to.port == to.port)
      return fmt::format("{} is already fed by {}; join several with a core.merge", to.text(),
                         wire.from.text());
  }
  if (!source->type || target->spec == nullptr || target->spec->accepts_type(*source->type))
    return {};
  return fmt::format("{} carries {}, but {} takes {}", from.text(), source->type_text, to.text(),
                     target->spec->type_text());
}

std::map<std::string, Value> values_of(const engine::PlannedNode& node) {
  std::map<std::string, Value> values;
  if (!node.instance) return values;
  for (const engine::PropertySpec& property : node.description().properties) {
    const engine::Setting* setting = find_named(node.spec.settings, property.name);
    try {
      values[property.name] =
          setting != nullptr ? engine::parse_value(property, *setting) : property.initial;
    } catch (const std::runtime_error&) {
      values[property.name] = property.initial;
    }
  }
  return values;
}

}  // namespace tactus::studio
