#pragma once

#include <cstddef>
#include <vector>

namespace tactus::engine {

/// For each node, the nodes that its wires lead to.
using Digraph = std::vector<std::vector<std::size_t>>;

/// Marks and returns all that can be reached from `start` through unmarked nodes, each after the
/// nodes that it leads to.
std::vector<std::size_t> explore(const Digraph& graph, std::size_t start, std::vector<bool>& seen);

/// Depth first from each of `starts` in turn.
std::vector<std::size_t> finishing_order(const Digraph& graph,
                                         const std::vector<std::size_t>& starts);

}  // namespace tactus::engine
