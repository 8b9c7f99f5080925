#pragma once

#include "engine/check/plan.hpp"

namespace tactus::engine {

/// Creates and configures the diagram's components, and reports every fault that it can find.
/// Nothing is started, and no file is written. The plan can be run if there is no error.
///
/// `other_outputs` are files that the caller will write, such as a report.
Plan check(const FlatDiagram& diagram, std::shared_ptr<Registry> registry, Diagnostics& diagnostics,
           const std::vector<FileUse>& other_outputs = {}, const Relays& relays = {});

}  // namespace tactus::engine
