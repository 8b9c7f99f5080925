#include <fmt/core.h>

#include "engine/check/passes.hpp"

namespace tactus::engine {
namespace {

const InputSpec& leader_of(const InputSpec& input) {
  return input.like != nullptr ? leader_of(*input.like) : input;
}

/// The first input of those tied by `like` to `member` whose type is known.
const InputSpec* typed_peer(const Description& description, const InputSpec& member) {
  for (const InputSpec& input : description.inputs) {
    if (input.carried && &leader_of(input) == &leader_of(member)) return &input;
  }
  return nullptr;
}

std::string mismatch(const PlannedWire& wire, const InputSpec& input, const Type& offered) {
  const std::string from = wire.spec.from.text();
  const std::string to = wire.spec.to.text();
  if (input.declared && input.declared->name() == offered.name()) {
    return fmt::format(
        "{} and {} both call their type '{}', but its fields differ; build both packages "
        "from one definition",
        from, to, offered.name());
  }
  const bool wants_number = input.type_text() == "float64" || input.type_text() == "number";
  return fmt::format("{} carries {}, but {} takes {}{}", from, offered.name(), to,
                     input.type_text(),
                     wants_number ? "; a core.field picks one number out of it" : "");
}

class Resolver {
public:
  Resolver(Plan& plan, Diagnostics& diagnostics)
      : plan_(plan),
        diagnostics_(diagnostics),
        resolved_(plan.nodes.size()),
        judged_(plan.wires.size()) {}

  /// In order of rank one pass does it, but for types that come back along a feedback wire.
  void run() {
    std::vector<std::size_t> by_rank(plan_.nodes.size());
    for (std::size_t i = 0; i < plan_.nodes.size(); ++i) by_rank[plan_.nodes[i].rank] = i;
    do {
      progress_ = false;
      for (const std::size_t node : by_rank) {
        if (plan_.nodes[node].instance) visit(node);
      }
    } while (progress_);
    report_unknown();
  }

private:
  void visit(std::size_t index) {
    PlannedNode& node = plan_.nodes[index];
    Description& description = node.instance->description();
    bool all_known = true;
    for (InputSpec& input : description.inputs) {
      if (input.declared) input.carried = input.declared;
      const auto wire = node.wire_of_input[input.index];
      if (wire && !judged_[*wire]) take_type(node, input, *wire);
      if (wire && !input.carried) all_known = false;
      if (wire && input.carried) input.type = input.carried->abi();
    }
    for (OutputSpec& output : description.outputs) {
      const InputSpec* peer =
          output.like != nullptr ? typed_peer(description, *output.like) : nullptr;
      if (peer == nullptr || output.carried) continue;
      output.carried = peer->carried;
      progress_ = true;
    }
    if (all_known && !resolved_[index] && !node.faulty) {
      resolved_[index] = progress_ = true;
      report_call(node, node.instance->resolve(), diagnostics_);
    }
    for (OutputSpec& output : description.outputs) {
      if (output.carried) output.type = output.carried->abi();
    }
  }

  void take_type(PlannedNode& node, InputSpec& input, std::size_t wire_index) {
    const PlannedWire& wire = plan_.wires[wire_index];
    const TypePtr& offered = plan_.nodes[wire.from].description().outputs[wire.output].carried;
    if (!offered) return;
    judged_[wire_index] = progress_ = true;
    const InputSpec* peer = input.declared ? nullptr : typed_peer(node.description(), input);
    if (!input.accepts_type(*offered)) {
      diagnostics_.error(wire.spec.to.at, mismatch(wire, input, *offered));
      node.faulty = true;
    } else if (peer != nullptr && *peer->carried != *offered) {
      diagnostics_.error(
          wire.spec.to.at,
          fmt::format("{} carries {}, but {} must have the type of {}.{}, which is {}",
                      wire.spec.from.text(), offered->name(), wire.spec.to.text(), node.spec.name,
                      peer->name, peer->carried->name()));
      node.faulty = true;
    } else if (!input.carried) {
      input.carried = offered;
    }
  }

  /// A fault upstream explains an unknown type, so this speaks only when there is none.
  void report_unknown() {
    if (diagnostics_.has_errors()) return;
    const auto unknown = std::ranges::find(judged_, false);
    if (unknown == judged_.end() || std::ranges::any_of(plan_.nodes, &PlannedNode::faulty)) return;
    const FlatWire& wire = plan_.wires[unknown - judged_.begin()].spec;
    diagnostics_.error(wire.from.at,
                       fmt::format("nothing settles the type of {}; wire a source of the "
                                   "wanted type to '{}'",
                                   wire.from.text(), wire.from.component));
  }

  Plan& plan_;
  Diagnostics& diagnostics_;
  std::vector<bool> resolved_;
  std::vector<bool> judged_;
  bool progress_ = false;
};

}  // namespace

void resolve_types(Plan& plan, Diagnostics& diagnostics) {
  Resolver{plan, diagnostics}.run();
  // With no error, what is left over hangs on an exported input or a disabled component.
  for (PlannedNode& node : plan.nodes) {
    if (!node.instance) continue;
    const auto untyped = [](const InputSpec& input) { return input.wired != 0 && !input.carried; };
    if (std::ranges::any_of(node.description().inputs, untyped)) node.faulty = true;
  }
}

}  // namespace tactus::engine
