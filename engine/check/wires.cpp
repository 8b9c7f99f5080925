#include <map>
#include <set>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/check/passes.hpp"

namespace tactus::engine {
namespace {

class Connector {
public:
  Connector(Plan& plan, Diagnostics& diagnostics) : plan_(plan), diagnostics_(diagnostics) {
    for (std::size_t i = 0; i < plan.nodes.size(); ++i) index_of_[plan.nodes[i].spec.name] = i;
  }

  void connect(const FlatWire& spec) {
    const auto output = find_output(spec.from);
    const auto input = find_input(spec.to);
    if (!input) misaimed_.insert(spec.to.component);
    if (!output || !input) return excuse(spec.to);

    const std::size_t to = index_of_.at(spec.to.component);
    std::optional<std::size_t>& wire = plan_.nodes[to].wire_of_input[*input];
    if (wire) {
      const FlatWire& first = plan_.wires[*wire].spec;
      diagnostics_.error(spec.to.at,
                         fmt::format("{} is already fed by {} (line {}); an input has one "
                                     "source, so join them with a core.merge",
                                     spec.to.text(), first.from.text(), first.at.line));
      return;
    }
    wire = plan_.wires.size();
    const std::size_t from = index_of_.at(spec.from.component);
    plan_.wires.push_back({spec, from, *output, to, *input});
    plan_.nodes[from].instance->description().outputs[*output].wired = 1;
    InputSpec& port = plan_.nodes[to].instance->description().inputs[*input];
    port.wired = 1;
    port.source_name = without_relay(spec.from.component) + '.' + spec.from.port;
    port.source = port.source_name.c_str();
  }

  void excuse(const Endpoint& input) {
    excused_.insert(input.text());
    // Its picture of its own wiring is wrong, so what it says in `resolve` would mislead.
    if (const auto node = index_of_.find(input.component); node != index_of_.end()) {
      incomplete_.push_back(node->second);
    }
  }

  void report_unwired() {
    for (PlannedNode& node : plan_.nodes) {
      if (node.faulty) continue;
      for (const InputSpec& input : node.description().inputs) {
        if (input.optional || input.wired != 0) continue;
        node.faulty = true;
        const std::string name = node.spec.name + '.' + input.name;
        if (!node.spec.enabled || excused_.contains(name) || misaimed_.contains(node.spec.name))
          continue;
        diagnostics_.error(node.spec.at,
                           fmt::format("the input {} ({}) needs a wire", name, input.type_text()));
      }
    }
    if (!diagnostics_.has_errors()) return;
    for (const std::size_t node : incomplete_) plan_.nodes[node].faulty = true;
  }

  std::optional<std::size_t> find_output(const Endpoint& end) {
    return find_port(end, &Description::outputs, &Description::inputs, "output", "input");
  }
  std::optional<std::size_t> find_input(const Endpoint& end) {
    return find_port(end, &Description::inputs, &Description::outputs, "input", "output");
  }

private:
  template <class Wanted, class Other>
  std::optional<std::size_t> find_port(const Endpoint& end, Wanted Description::* wanted,
                                       Other Description::* other, const char* wanted_word,
                                       const char* other_word) {
    const auto index = index_of_.find(end.component);
    if (index == index_of_.end() || !plan_.nodes[index->second].instance) return std::nullopt;
    const PlannedNode& node = plan_.nodes[index->second];
    const Description& description = node.description();
    if (const auto port = index_named(description.*wanted, end.port)) return port;

    // One that could not be configured may lack the ports that follow from its properties.
    if (node.faulty && (description.*wanted).empty()) return std::nullopt;
    if (index_named(description.*other, end.port)) {
      diagnostics_.error(end.at, fmt::format("{} is an {}; a wire leads from an output to an input",
                                             end.text(), other_word));
    } else {
      diagnostics_.error(end.at, fmt::format("'{}' has no {} {}{}", end.component, wanted_word,
                                             text::quoted(end.port),
                                             offer(end.port, names_of(description.*wanted))));
    }
    return std::nullopt;
  }

  Plan& plan_;
  Diagnostics& diagnostics_;
  std::map<std::string, std::size_t> index_of_;
  std::set<std::string> excused_;
  std::set<std::string> misaimed_;
  std::vector<std::size_t> incomplete_;
};

/// Settles each wire's reader, and whether its samples cause calls.
void choose_readers(const PlannedNode& node, Plan& plan) {
  const TriggerSpec& trigger = node.description().trigger;
  std::vector<PlannedWire*> wires;
  for (const InputSpec& input : node.description().inputs) {
    if (!node.wire_of_input[input.index]) continue;
    PlannedWire& wire = *wires.emplace_back(&plan.wires[*node.wire_of_input[input.index]]);
    const bool sampled = trigger.kind == TriggerKind::periodic ||
                         (trigger.kind == TriggerKind::triggered && trigger.input != &input);
    wire.reader =
        wire.spec.reader.value_or(input.reader.value_or(sampled ? Reader::sampling : Reader::fifo));
    wire.triggering = !sampled && (wire.reader != Reader::sampling || trigger.input == &input);
  }
  // A component whose inputs are all `sampling` would never run; let their new samples call it.
  const bool driven_by_all =
      trigger.kind == TriggerKind::any || trigger.kind == TriggerKind::synchronized;
  if (driven_by_all && std::ranges::none_of(wires, &PlannedWire::triggering)) {
    for (PlannedWire* wire : wires) wire->triggering = true;
  }
}

}  // namespace

void connect_wires(const FlatDiagram& diagram, Plan& plan, Diagnostics& diagnostics) {
  Connector connector{plan, diagnostics};
  for (const FlatWire& wire : diagram.wires) connector.connect(wire);
  for (const Endpoint& input : diagram.excused_inputs) connector.excuse(input);
  for (const Endpoint& input : diagram.exported_inputs) connector.find_input(input);
  for (const Endpoint& output : diagram.exported_outputs) connector.find_output(output);
  connector.report_unwired();
  for (const PlannedNode& node : plan.nodes) {
    if (node.instance) choose_readers(node, plan);
  }
}

}  // namespace tactus::engine
