#include "engine/diagram/flatten.hpp"

#include <set>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/diagram/options.hpp"
#include "engine/diagram/overrides.hpp"
#include "engine/diagram/parameters.hpp"
#include "engine/diagram/scope.hpp"
#include "engine/diagram/sub_diagrams.hpp"

namespace tactus::engine {
namespace {

void append(std::vector<Endpoint>& all, const std::vector<Endpoint>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

/// The properties of a component, with parameters and overrides in place.
struct Properties {
  std::vector<Setting> settings;
  std::vector<const Setting*> faulty;
};

class Flattener {
public:
  Flattener(const Document& top, const std::vector<Override>& overrides, Diagnostics& faults)
      : top_(top), faults_(faults), overrides_(overrides), files_(top, budget_, faults) {}

  FlatDiagram run() && {
    try {
      if (top_.written().complete) open_top();
    } catch (const LimitPassed& limit) {
      faults_.error(limit.at, limit.message);
      flat_ = {};
    }
    const std::string& name = top_.written().name;
    flat_.name = name.empty() ? top_.file().stem().string() : name;
    flat_.files = files_.files();
    return std::move(flat_);
  }

private:
  /// One use of one file.
  struct Use {
    const Written& written;
    Parameters parameters;
    Scope scope;
    Conditions inherited{};
  };

  Use use_of(const Document& document, std::string prefix) {
    const Written& written = document.written();
    return {written, {written.parameters, budget_, faults_}, {std::move(prefix), budget_, faults_}};
  }

  void open_top() {
    Use use = use_of(top_, "");
    for (const Setting& given : overrides_.take("")) give(use, given, "the diagram");
    for (const Setting* missing : use.parameters.settle()) {
      faults_.error(missing->name_at,
                    fmt::format("the parameter {} has no default; set it with --set {}=VALUE",
                                text::quoted(missing->name), missing->name));
    }
    const Interface interface = open(use);
    flat_.clock = interface.clock;
    for (const auto& [name, ports] : interface.inputs.ports) append(flat_.exported_inputs, ports);
    for (const auto& [name, ports] : interface.outputs.ports) append(flat_.exported_outputs, ports);
    append(flat_.excused_inputs, flat_.exported_inputs);
    overrides_.report_rest(paths_, faults_);
  }

  void give(Use& use, const Setting& given, const std::string& whose) {
    if (use.parameters.has(given.name)) return use.parameters.set(given.name, given);
    const Words& names = use.parameters.names();

    faults_.error(given.name_at,
                  fmt::format("{} has no parameter {}{}", whose, text::quoted(given.name),
                              budget_.offer(given.name, names)));
    // So that the one it was meant for is not missed as well.
    const std::string meant = budget_.likely_meant(given.name, names);
    if (!meant.empty()) use.parameters.set(meant, given);
  }

  Interface open(Use& use) {
    const Written& written = use.written;
    for (const WrittenComponent& component : written.components) add_component(use, component);
    for (const WrittenComponent& component : written.components) {
      for (const WrittenOutput& output : component.outputs) add_stream(use, component, output);
    }
    for (const WrittenWire& wire : written.wires) add_wire(use, wire);
    for (const Endpoint& input : written.excused_inputs) {
      append(flat_.excused_inputs, use.scope.guess_inputs(input));
    }
    Interface interface{exports(use, written.inputs, Side::input),
                        exports(use, written.outputs, Side::output)};
    for (const Setting& setting : filled(use, written.settings)) {
      apply_diagram_setting(use, setting, interface);
    }
    return interface;
  }

  static std::vector<Setting> filled(Use& use, const std::vector<Setting>& settings) {
    std::vector<Setting> result;
    for (const Setting& written : settings) {
      if (auto setting = use.parameters.fill(written)) result.push_back(std::move(*setting));
    }
    return result;
  }

  void apply_diagram_setting(Use& use, const Setting& setting, Interface& interface) {
    const bool is_top = use.scope.prefix().empty();
    if (setting.name == "seed") {
      if (const auto seed = read_seed(setting, faults_); seed && is_top) flat_.seed = *seed;
    } else if (setting.name == "clock") {
      const std::string name = read_text(setting, faults_).value_or("");
      if (!name.empty()) interface.clock = use.scope.resolve_clock(name, setting.value_at);
      if (is_top) flat_.clock_at = setting.value_at;
    } else {
      for (const std::string& item : read_list(setting, faults_)) {
        const auto path = resolve_path(setting.base, item);
        if (packages_.insert(path).second) flat_.packages.push_back({path, setting.value_at});
      }
    }
  }

  void add_component(Use& use, const WrittenComponent& written) {
    const std::string path = use.scope.prefix() + written.name;
    budget_.spend(path.size(), written.at);
    paths_.push_back(path);
    Conditions conditions = use.inherited;
    for (const Setting& setting : filled(use, written.settings)) {
      apply_option(setting, use.scope.prefix(), conditions, faults_);
    }
    Properties properties = properties_of(use, written, path);
    const auto type = type_of(use, written);

    if (type && is_sub_diagram(std::get<std::string>(type->value))) {
      if (auto interface = open_sub_diagram(*type, written, path, properties, conditions)) {
        add_aliases(path, interface->inputs, written.at);
        add_aliases(path, interface->outputs, written.at);
        return use.scope.add_sub_diagram(written.name, std::move(*interface));
      }
    } else if (type && properties.faulty.empty()) {
      add_to_flat({path, std::get<std::string>(type->value), written.at, type->value_at,
                   conditions.enabled, std::move(properties.settings), conditions.scheduling});
      return use.scope.add_component(written.name);
    }
    overrides_.excuse_inside(path);
    use.scope.add_faulty(written.name);
  }

  void add_aliases(const std::string& path, const Exports& exports, const Location& at) {
    for (const auto& [name, ports] : exports.ports) {
      budget_.spend(path.size() + name.size(), at);
      append(flat_.aliases[fmt::format("{}.{}", path, name)], ports);
    }
  }

  void add_to_flat(FlatComponent component) {
    if (flat_.components.size() == limits::components) {
      throw LimitPassed{
          component.at,
          fmt::format("the diagram has more than the limit of {} components", limits::components)};
    }
    budget_.spend(component.scheduling.host.size(), component.at);
    indices_[component.name] = flat_.components.size();
    flat_.components.push_back(std::move(component));
  }

  /// Nothing if the component is to be left out.
  std::optional<Setting> type_of(Use& use, const WrittenComponent& written) {
    auto type = written.type ? use.parameters.fill(*written.type) : std::nullopt;
    const auto name = type ? read_text(*type, faults_) : std::nullopt;
    if (name && name->empty()) faults_.error(type->value_at, "the type is empty");
    if (!name || name->empty() || written.faulty) return std::nullopt;
    type->value = *name;
    return type;
  }

  Properties properties_of(Use& use, const WrittenComponent& written, const std::string& path) {
    const std::vector<Setting> given = overrides_.take(path);
    Properties properties;
    for (const Setting& property : written.properties) {
      if (find_named(given, property.name) != nullptr) continue;
      if (auto setting = use.parameters.fill(property)) {
        properties.settings.push_back(std::move(*setting));
      } else {
        properties.faulty.push_back(&property);
      }
    }
    properties.settings.insert(properties.settings.end(), given.begin(), given.end());
    return properties;
  }

  std::optional<Interface> open_sub_diagram(const Setting& type, const WrittenComponent& written,
                                            const std::string& path, const Properties& properties,
                                            const Conditions& conditions) {
    const auto file = resolve_path(type.base, std::get<std::string>(type.value));
    const Document* document = files_.enter(file, type.value_at);
    if (document == nullptr) return std::nullopt;

    Use use = use_of(*document, path + '/');
    use.inherited = conditions;
    const std::string whose = "the sub-diagram " + text::quoted(written.name);
    for (const Setting& given : properties.settings) give(use, given, whose);
    for (const Setting* faulty : properties.faulty) {
      if (use.parameters.has(faulty->name)) use.parameters.set(faulty->name, std::nullopt);
    }
    for (const Setting* missing : use.parameters.settle()) {
      faults_.error(written.at, fmt::format("{} needs its parameter {}; set it under 'properties:'",
                                            whose, text::quoted(missing->name)));
    }
    Interface interface = open(use);
    files_.leave();
    return interface;
  }

  void add_stream(Use& use, const WrittenComponent& component, const WrittenOutput& output) {
    const std::vector<Setting> options = filled(use, output.settings);
    const auto ports = use.scope.resolve({component.name, output.port, output.at}, Side::output);
    StreamSettings unused;
    StreamSettings& stream = ports.empty() ? unused : stream_of(ports.front());
    for (const Setting& option : options) {
      if (option.name == "merge_with") {
        stream.merge_with = outputs_named_in(use, option);
      } else {
        apply_option(option, stream, faults_);
      }
    }
  }

  StreamSettings& stream_of(const Endpoint& port) {
    auto& streams = flat_.components[indices_.at(port.component)].streams;
    budget_.spend(streams.size(), port.at);
    const auto found = std::ranges::find(streams, port.port, &StreamSettings::output);
    return found != streams.end() ? *found
                                  : streams.emplace_back(StreamSettings{port.port, port.at});
  }

  std::vector<Endpoint> outputs_named_in(Use& use, const Setting& option) {
    std::vector<Endpoint> outputs;
    for (const std::string& item : read_list(option, faults_)) {
      if (const auto port = parse_endpoint(item, option.value_at)) {
        append(outputs, use.scope.resolve(*port, Side::output));
      } else {
        faults_.error(option.value_at,
                      "expected a port, written as component.port, not " + text::quoted(item));
      }
    }
    return outputs;
  }

  void add_wire(Use& use, const WrittenWire& written) {
    FlatWire wire{.at = written.at};
    for (const Setting& option : filled(use, written.options)) apply_option(option, wire, faults_);
    const auto sources = use.scope.resolve(written.from, Side::output);
    const auto targets = use.scope.resolve(written.to, Side::input);
    if (sources.empty() || targets.empty()) {
      return append(flat_.excused_inputs, use.scope.guess_inputs(written.to));
    }
    wire.from = sources.front();
    for (const Endpoint& target : targets) {
      budget_.spend(sizeof wire + wire.from.component.size() + wire.from.port.size(), wire.at);
      wire.to = target;
      flat_.wires.push_back(wire);
    }
  }

  Exports exports(Use& use, const std::vector<WrittenExport>& written, Side side) {
    Exports result;
    for (const WrittenExport& exported : written) {
      budget_.spend(exported.name.size(), exported.at);
      result.names.push_back(exported.name);
      std::vector<Endpoint>& inner = result.ports[exported.name];
      for (const Endpoint& port : exported.ports) {
        const auto found = use.scope.resolve(port, side);
        append(inner, found);
        if (found.empty() && side == Side::input) {
          append(flat_.excused_inputs, use.scope.guess_inputs(port));
        }
      }
    }
    return result;
  }

  const Document& top_;
  Diagnostics& faults_;
  Budget budget_;
  Overrides overrides_;
  SubDiagrams files_;
  FlatDiagram flat_;
  Words paths_;                                 ///< Of all components and sub-diagrams.
  std::map<std::string, std::size_t> indices_;  ///< Into `flat_.components`.
  std::set<std::filesystem::path> packages_;
};

}  // namespace

FlatDiagram flatten(const Document& document, const std::vector<Override>& overrides,
                    Diagnostics& faults) {
  return Flattener{document, overrides, faults}.run();
}

}  // namespace tactus::engine
