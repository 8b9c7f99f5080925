#include <map>

#include <fmt/core.h>

#include "engine/check/passes.hpp"

namespace tactus::engine {
namespace {

void check_shared_thread(const std::vector<const PlannedNode*>& members, Diagnostics& diagnostics) {
  const auto require_agreement = [&](std::optional<int> Scheduling::* setting, const char* key) {
    const PlannedNode* first = nullptr;
    for (const PlannedNode* node : members) {
      const std::optional<int>& value = node->spec.scheduling.*setting;
      if (value && first == nullptr) first = node;
      if (!value || value == first->spec.scheduling.*setting) continue;
      diagnostics.error(
          node->spec.at,
          fmt::format("'{}' and '{}' share the thread '{}', so they cannot differ in {}",
                      first->spec.name, node->spec.name, node->spec.scheduling.thread, key));
    }
  };
  require_agreement(&Scheduling::priority, "priority");
  require_agreement(&Scheduling::cpu, "cpu");
  for (const PlannedNode* node : members) {
    if (members.size() == 1 || node->description().trigger.kind != TriggerKind::own_loop) continue;
    diagnostics.error(node->spec.at,
                      fmt::format("'{}' runs its own loop, so it cannot share the thread '{}'",
                                  node->spec.name, node->spec.scheduling.thread));
  }
}

void mark_upstream_of(std::size_t clock, Plan& plan) {
  for (std::vector<std::size_t> open{clock}; !open.empty();) {
    PlannedNode& node = plan.nodes[open.back()];
    open.pop_back();
    if (std::exchange(node.feeds_clock, true)) continue;
    for (const auto& wire : node.wire_of_input) {
      if (wire) open.push_back(plan.wires[*wire].from);
    }
  }
}

void choose_clock(const FlatDiagram& diagram, Plan& plan, Diagnostics& diagnostics) {
  const auto clock = plan.find_node(diagram.clock);
  if (!clock) return;
  if (plan.has_file_sources()) {
    diagnostics.warning(diagram.clock_at,
                        "'clock' is ignored: a diagram that plays files runs on their time");
  } else if (!plan.nodes[*clock].spec.enabled) {
    diagnostics.warning(diagram.clock_at,
                        fmt::format("'clock' is ignored: '{}' is disabled", diagram.clock));
  } else {
    plan.clock = clock;
    plan.nodes[*clock].supplies_clock = true;
    mark_upstream_of(*clock, plan);
  }
}

}  // namespace

void check_scheduling(const FlatDiagram& diagram, Plan& plan, Diagnostics& diagnostics) {
  std::map<std::string, std::vector<const PlannedNode*>> threads;
  for (const PlannedNode& node : plan.nodes) {
    if (!node.instance) continue;
    const Scheduling& scheduling = node.spec.scheduling;
    if (!scheduling.thread.empty()) threads[scheduling.thread].push_back(&node);
    if (scheduling.on_error == OnError::restart &&
        node.description().trigger.role == Role::file_source) {
      diagnostics.error(node.spec.at,
                        fmt::format("'{}' plays a file, and after a restart would meet the same "
                                    "fault again; use on_error: stop or disable",
                                    node.spec.name));
    }
  }
  for (const auto& [name, members] : threads) check_shared_thread(members, diagnostics);
  choose_clock(diagram, plan, diagnostics);
}

}  // namespace tactus::engine
