#include "engine/run/graph.hpp"

namespace tactus::engine {

Graph::Graph(Plan plan, RunState& run)
    : plan_(std::move(plan)), run_(run), by_rank_(plan_.nodes.size()) {
  for (PlannedNode& planned : plan_.nodes) {
    by_rank_[planned.rank] = nodes_.emplace_back(std::make_unique<Node>(planned, run)).get();
  }
  for (const PlannedWire& planned : plan_.wires) {
    InputSpec& input = plan_.nodes[planned.to].instance->description().inputs[planned.input];
    wires_.push_back(std::make_unique<Wire>(
        planned, *nodes_[planned.from]->streams()[planned.output], *nodes_[planned.to], input));
  }
  for (Node* node : by_rank_) {
    for (const std::optional<std::size_t>& wire : node->plan().wire_of_input) {
      if (wire) node->connect(*wires_[*wire]);
    }
  }
}

Graph::~Graph() {
  // Components release the samples that they have kept, so they go before the buffers.
  for (PlannedNode& node : plan_.nodes) node.instance.reset();
}

void Graph::carry_out(const Command& command) {
  if (const auto* change = std::get_if<SetProperty>(&command)) {
    Node& node = *nodes_.at(change->node);
    node.post([&node, change = *change] { node.change_property(change.property, change.value); });
  } else if (const auto* action = std::get_if<RunAction>(&command)) {
    Node& node = *nodes_.at(action->node);
    node.post([&node, index = action->action] { node.run_action(index); });
  } else if (const auto* flow = std::get_if<SetFlow>(&command)) {
    for (const std::size_t index : flow->wires) {
      Wire& wire = *wires_.at(index);
      wire.to.post([&wire, wanted = flow->flow] { wire.to.inputs().set_flow(wire, wanted); });
    }
  } else if (const auto* seek = std::get_if<Seek>(&command)) {
    if (!run_.stopping) run_.request_seek(seek->offset);
  } else {
    run_.request_stop();
  }
}

void Graph::wake_all() const {
  for (Node* node : by_rank_) node->wake();
}

}  // namespace tactus::engine
