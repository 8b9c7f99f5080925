#pragma once

#include "cli/commands.hpp"
#include "engine/check/plan.hpp"

namespace tactus::cli {

struct LoadOptions {
  std::optional<std::uint64_t> seed{};
  std::vector<engine::FileUse> other_outputs{};
  std::string master{};                 ///< The host of components that name none.
  engine::FlatDiagram* flat = nullptr;  ///< Gets what the plan is made from.
};

/// Reads, flattens and checks a diagram.
engine::Plan load_diagram(const DiagramArguments& arguments, const LoadOptions& options,
                          engine::Diagnostics& diagnostics);

void tell_diagnostics(const engine::Diagnostics& diagnostics);

}  // namespace tactus::cli
