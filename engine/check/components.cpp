#include <fmt/core.h>

#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

#include "engine/check/passes.hpp"
#include "engine/check/values.hpp"
#include "engine/plugin/registry.hpp"

namespace tactus::engine {
namespace {

/// Suggestions cost a look at every name, so a diagram with thousands of faults gets only some.
constexpr int most_suggestions = 50;

std::string unknown_type(const std::string& type, Registry& registry, bool suggest) {
  std::string message = "unknown component type " + text::quoted(type);
  if (registry.has_failed(type.substr(0, type.find('.'))))
    return message + ", since its package cannot be loaded";
  if (!suggest) return message;
  if (const std::string guess = registry.suggest(type); !guess.empty()) return message + guess;
  const bool package_known =
      std::ranges::count(registry.packages(), type.substr(0, type.find('.')), &Package::name) != 0;
  if (package_known || type.find('.') == std::string::npos) return message + "; see 'tactus list'";
  return message + "; name its package's folder under 'packages:' or in TACTUS_PATH";
}

void note_files(const PlannedNode& node, const PropertySpec& property, const Value& value,
                const Location& at, Plan& plan) {
  if (!node.spec.enabled || (!property.input_path && !property.output_path)) return;
  const auto note = [&](const std::string& path) {
    if (path.empty() || (path == "-" && property.input_path)) return;
    auto& files = property.input_path ? plan.files_read : plan.files_written;
    files.push_back({path, node.spec.name + '.' + property.name, at});
  };
  if (const auto* path = std::get_if<std::string>(&value)) note(*path);
  if (const auto* paths = std::get_if<std::vector<std::string>>(&value))
    std::ranges::for_each(*paths, note);
}

/// False if a value is missing or wrong.
bool set_properties(PlannedNode& node, Plan& plan, Diagnostics& diagnostics) {
  const FlatComponent& spec = node.spec;
  const std::vector<PropertySpec>& properties = node.description().properties;
  bool all_set = true;
  bool misspelt = false;
  for (const Setting& setting : spec.settings) {
    const auto index = index_named(properties, setting.name);
    if (!index) {
      diagnostics.error(setting.name_at, fmt::format("{} has no property {}{}", spec.type,
                                                     text::quoted(setting.name),
                                                     offer(setting.name, names_of(properties))));
      misspelt = true;
      continue;
    }
    try {
      const Value value = parse_value(properties[*index], setting);
      if (!node.instance->set_property(*index, value)) throw node.instance->take_failure();
      note_files(node, properties[*index], value, setting.value_at, plan);
    } catch (const std::runtime_error& error) {
      diagnostics.error(setting.value_at,
                        fmt::format("{}.{}: {}", spec.name, setting.name, error.what()));
      all_set = false;
    }
  }
  for (const PropertySpec& property : properties) {
    if (!property.options.required || index_named(spec.settings, property.name)) continue;
    all_set = false;
    const bool only_misspelt =
        misspelt && !text::did_you_mean(property.name, names_of(spec.settings)).empty();
    if (only_misspelt) continue;
    diagnostics.error(spec.at,
                      fmt::format("'{}' needs the property '{}'{}{}", spec.name, property.name,
                                  property.help.empty() ? "" : ": ", property.help));
  }
  return all_set;
}

void create(PlannedNode& node, const ComponentType& type, std::uint64_t seed, Plan& plan,
            Diagnostics& diagnostics) {
  try {
    node.instance = std::make_unique<Instance>(type, *plan.registry, node.spec.name, seed);
  } catch (const Error& error) {
    diagnostics.error(node.spec.type_at,
                      fmt::format("cannot create {}: {}", type.name, error.what()));
    node.faulty = true;
    return;
  }
  const bool all_set = set_properties(node, plan, diagnostics);
  const bool configured = node.instance->configure();
  if (all_set) {
    report_call(node, configured, diagnostics);
  } else {  // What it says now would follow from the fault that is already reported.
    if (!configured) node.instance->take_failure();
    node.faulty = true;
  }
  node.wire_of_input.resize(node.description().inputs.size());
}

}  // namespace

void report_call(PlannedNode& node, bool succeeded, Diagnostics& diagnostics) {
  const FlatComponent& spec = node.spec;
  for (const std::string& warning : node.instance->take_warnings()) {
    diagnostics.warning(spec.at, spec.name + ": " + warning);
  }
  if (succeeded) return;
  node.faulty = true;
  const Error failure = node.instance->take_failure();
  const auto setting = index_named(spec.settings, failure.property());
  const std::string subject =
      failure.property().empty() ? spec.name : spec.name + '.' + failure.property();
  diagnostics.error(setting ? spec.settings[*setting].value_at : spec.at,
                    subject + ": " + failure.what());
}

void create_components(const FlatDiagram& diagram, const Relays& relays, Plan& plan,
                       Diagnostics& diagnostics) {
  Registry& registry = *plan.registry;
  for (const PackagePath& package : diagram.packages) {
    for (const LoadProblem& problem : registry.load(package.path)) {
      diagnostics.warning(package.at, problem.text());
    }
  }
  int unknown = 0;
  plan.nodes.reserve(diagram.components.size());
  for (const FlatComponent& spec : diagram.components) {
    PlannedNode& node = plan.nodes.emplace_back(PlannedNode{spec});
    if (const auto relay = relays.find(spec.name); relay != relays.end()) {
      node.instance = std::make_unique<Instance>(relay->second, registry, spec.name);
      node.wire_of_input.resize(node.description().inputs.size());
    } else if (const ComponentType* type = registry.find(spec.type)) {
      create(node, *type, diagram.seed, plan, diagnostics);
    } else {
      diagnostics.error(spec.type_at,
                        unknown_type(spec.type, registry, ++unknown <= most_suggestions));
      node.faulty = true;
    }
    for (const LoadProblem& problem : registry.take_problems()) {
      diagnostics.warning(spec.type_at, problem.text());
    }
  }
}

}  // namespace tactus::engine
