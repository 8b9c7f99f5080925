#include "engine/check/checker.hpp"

#include <fmt/format.h>

#include <tactus/text/suggest.hpp>

#include "engine/check/passes.hpp"

namespace tactus::engine {

std::optional<std::size_t> Plan::find_node(std::string_view node_name) const {
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i].spec.name == node_name) return i;
  }
  return std::nullopt;
}

std::optional<std::size_t> Plan::find_wire(std::string_view input) const {
  for (std::size_t i = 0; i < wires.size(); ++i) {
    if (wires[i].spec.to.text() == input) return i;
  }
  return std::nullopt;
}

const TypePtr& Plan::type_on(std::size_t wire) const {
  return nodes[wires.at(wire).from].description().outputs[wires[wire].output].carried;
}

bool Plan::has_file_sources() const {
  return std::ranges::any_of(nodes, [](const PlannedNode& node) {
    return node.instance && node.spec.enabled &&
           node.description().trigger.role == Role::file_source;
  });
}

std::string offer(const std::string& word, const std::vector<std::string>& names) {
  constexpr std::size_t most_listed = 12;
  if (std::string guess = text::did_you_mean(word, names); !guess.empty()) return guess;
  if (names.empty()) return "; it has none";
  if (names.size() > most_listed) return {};
  return fmt::format("; it has {}", fmt::join(names, ", "));
}

Plan check(const FlatDiagram& diagram, std::shared_ptr<Registry> registry, Diagnostics& diagnostics,
           const std::vector<FileUse>& other_outputs, const Relays& relays) {
  Plan plan{std::move(registry), diagram.name};
  plan.aliases = diagram.aliases;
  plan.diagram_files = diagram.files;
  for (const auto& file : diagram.files) plan.files_read.push_back({file, "the diagram", {}});

  create_components(diagram, relays, plan, diagnostics);
  connect_wires(diagram, plan, diagnostics);
  order_nodes(plan);
  resolve_types(plan, diagnostics);
  plan_streams(plan, diagnostics);
  check_scheduling(diagram, plan, diagnostics);
  plan.files_written.insert(plan.files_written.end(), other_outputs.begin(), other_outputs.end());
  check_files(plan, diagnostics);
  return plan;
}

}  // namespace tactus::engine
