#include <numeric>
#include <queue>
#include <ranges>

#include "engine/check/passes.hpp"
#include "engine/diagram/digraph.hpp"

namespace tactus::engine {
namespace {

std::vector<std::size_t> all_nodes(const Plan& plan) {
  std::vector<std::size_t> nodes(plan.nodes.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  return nodes;
}

/// Kosaraju's algorithm.
void find_cycles(Plan& plan) {
  Digraph forward(plan.nodes.size());
  Digraph backward(plan.nodes.size());
  for (const PlannedWire& wire : plan.wires) {
    forward[wire.from].push_back(wire.to);
    backward[wire.to].push_back(wire.from);
  }
  const std::vector<std::size_t> order = finishing_order(forward, all_nodes(plan));
  std::vector<bool> seen(plan.nodes.size());
  std::size_t cycles = 0;
  for (const std::size_t root : std::views::reverse(order)) {
    const std::vector<std::size_t> members = explore(backward, root, seen);
    if (members.empty() || (members.size() == 1 && std::ranges::count(forward[root], root) == 0))
      continue;
    for (const std::size_t member : members) plan.nodes[member].cycle = cycles;
    ++cycles;
  }
}

bool within_cycle(const Plan& plan, const PlannedWire& wire) {
  return plan.nodes[wire.from].cycle && plan.nodes[wire.from].cycle == plan.nodes[wire.to].cycle;
}

/// A source is declared as one, has no wire to wait for, or drives a cycle that nothing else feeds.
void find_sources(Plan& plan) {
  std::vector<bool> fed(plan.nodes.size());
  std::vector<bool> cycle_fed(plan.nodes.size());
  for (const PlannedWire& wire : plan.wires) {
    fed[wire.to] = true;
    const auto cycle = plan.nodes[wire.to].cycle;
    if (cycle && !within_cycle(plan, wire)) cycle_fed[*cycle] = true;
  }
  for (std::size_t i = 0; i < plan.nodes.size(); ++i) {
    PlannedNode& node = plan.nodes[i];
    node.source = !fed[i] || (node.instance && node.description().trigger.role != Role::follower);
    if (node.source && node.cycle) cycle_fed[*node.cycle] = true;
  }
  for (PlannedNode& node : plan.nodes) {
    if (node.cycle && !cycle_fed[*node.cycle] && node.description().trigger.self_driven())
      node.source = true;
  }
}

/// Breaks each cycle where a person would: at a wire marked `feedback`, else at one that leads into
/// a source or is only sampled, else at the one that comes back to where the data entered.
void find_feedback(Plan& plan) {
  const auto strong = [&](const PlannedWire& wire) {
    return !wire.spec.feedback && wire.triggering && !plan.nodes[wire.to].source;
  };
  Digraph graph(plan.nodes.size());
  std::vector<std::size_t> entries;
  for (const PlannedWire& wire : plan.wires) {
    if (strong(wire) && within_cycle(plan, wire)) graph[wire.from].push_back(wire.to);
    if (!within_cycle(plan, wire)) entries.push_back(wire.to);
  }
  for (const std::size_t node : all_nodes(plan)) entries.push_back(node);
  std::vector<std::size_t> finished_as(plan.nodes.size());
  std::size_t place = 0;
  for (const std::size_t node : finishing_order(graph, entries)) finished_as[node] = place++;

  Digraph accepted(plan.nodes.size());
  std::vector<PlannedWire*> weak;
  for (PlannedWire& wire : plan.wires) {
    // A relay's cycle closes on another host.
    if (is_relay(wire.spec.from.component)) wire.feedback = wire.spec.feedback;
    if (!within_cycle(plan, wire)) continue;
    wire.feedback =
        wire.spec.feedback || (strong(wire) && finished_as[wire.to] >= finished_as[wire.from]);
    if (wire.feedback) continue;
    if (strong(wire)) {
      accepted[wire.from].push_back(wire.to);
    } else {
      weak.push_back(&wire);
    }
  }
  std::ranges::stable_partition(weak, [&](auto* wire) { return !plan.nodes[wire->to].source; });
  for (PlannedWire* wire : weak) {
    std::vector<bool> reached(plan.nodes.size());
    explore(accepted, wire->to, reached);
    wire->feedback = reached[wire->from];
    if (!wire->feedback) accepted[wire->from].push_back(wire->to);
  }
}

/// Upstream first; among equals sources first, then as written.
void assign_ranks(Plan& plan) {
  Digraph graph(plan.nodes.size());
  std::vector<std::size_t> waiting_for(plan.nodes.size());
  for (const PlannedWire& wire : plan.wires) {
    if (wire.feedback) continue;
    graph[wire.from].push_back(wire.to);
    ++waiting_for[wire.to];
  }
  using Entry = std::pair<bool, std::size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> ready;
  const auto offer_node = [&](std::size_t node) {
    if (waiting_for[node] == 0) ready.emplace(!plan.nodes[node].source, node);
  };
  std::ranges::for_each(all_nodes(plan), offer_node);
  for (std::size_t rank = 0; !ready.empty(); ++rank) {
    const std::size_t node = ready.top().second;
    ready.pop();
    plan.nodes[node].rank = rank;
    for (const std::size_t next : graph[node]) {
      --waiting_for[next];
      offer_node(next);
    }
  }
}

}  // namespace

void order_nodes(Plan& plan) {
  find_cycles(plan);
  find_sources(plan);
  find_feedback(plan);
  assign_ranks(plan);
}

}  // namespace tactus::engine
