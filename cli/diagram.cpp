#include "cli/diagram.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "cli/console.hpp"
#include "cli/json.hpp"
#include "cli/summary.hpp"
#include "engine/check/checker.hpp"
#include "engine/diagram/flatten.hpp"
#include "engine/plugin/registry.hpp"

namespace tactus::cli {
namespace {

std::vector<engine::Override> parse_overrides(const std::vector<std::string>& settings) {
  std::vector<engine::Override> overrides;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos || equals == 0) {
      throw UsageError(fmt::format("--set {}: write it as NAME=VALUE or COMPONENT.PROPERTY=VALUE",
                                   text::quoted(setting)));
    }
    overrides.push_back(
        {std::string{text::trim(setting.substr(0, equals))}, setting.substr(equals + 1)});
  }
  return overrides;
}

}  // namespace

engine::Plan load_diagram(const DiagramArguments& arguments, const LoadOptions& options,
                          engine::Diagnostics& diagnostics) {
  const std::vector<engine::Override> overrides = parse_overrides(arguments.settings);
  const engine::Document document = engine::Document::load(arguments.file, diagnostics);
  engine::FlatDiagram diagram = engine::flatten(document, overrides, diagnostics);
  diagram.seed = options.seed.value_or(diagram.seed);
  if (diagram.name.empty()) diagram.name = document.file().filename();
  return engine::check(diagram, engine::Registry::standard(), diagnostics, options.other_outputs);
}

void tell_diagnostics(const engine::Diagnostics& diagnostics) {
  for (const engine::Diagnostic& diagnostic : diagnostics.sorted()) tell(to_string(diagnostic));
}

ExitCode check_diagram(const DiagramArguments& arguments, bool json) {
  engine::Diagnostics diagnostics;
  const engine::Plan plan = load_diagram(arguments, {}, diagnostics);
  if (json) {
    print(check_json(plan, diagnostics));
  } else {
    tell_diagnostics(diagnostics);
    if (!diagnostics.has_errors()) {
      tell(fmt::format("{}: ok, {} and {}", arguments.file, counted(plan.nodes.size(), "component"),
                       counted(plan.wires.size(), "wire")));
    }
  }
  return diagnostics.has_errors() ? bad_usage : done;
}

}  // namespace tactus::cli
