#pragma once

#include "engine/check/plan.hpp"

// The checker's passes, in the order in which they run. Each skips what an earlier one found
// faulty, so that one mistake gives one message.
namespace tactus::engine {

/// Loads packages, then creates each component, sets its properties and configures it.
void create_components(const FlatDiagram& diagram, const Relays& relays, Plan& plan,
                       Diagnostics& diagnostics);
/// Finds each wire's ports and reader, and the inputs that lack a wire.
void connect_wires(const FlatDiagram& diagram, Plan& plan, Diagnostics& diagnostics);
/// Finds the feedback wires, cycles, ranks and sources.
void order_nodes(Plan& plan);
/// Carries types along the wires, and lets each component see those of its inputs.
void resolve_types(Plan& plan, Diagnostics& diagnostics);
/// Settles and validates each output's metadata.
void plan_streams(Plan& plan, Diagnostics& diagnostics);
/// Threads, error policies and the clock.
void check_scheduling(const FlatDiagram& diagram, Plan& plan, Diagnostics& diagnostics);
/// No file is written twice, or written and read.
void check_files(const Plan& plan, Diagnostics& diagnostics);

/// Reports what a component's last call warned of and, unless it `succeeded`, why it failed.
void report_call(PlannedNode& node, bool succeeded, Diagnostics& diagnostics);

/// "; did you mean 'x'?", or else "; it has a, b and c".
std::string offer(const std::string& word, const std::vector<std::string>& names);

}  // namespace tactus::engine
