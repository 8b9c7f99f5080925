#include "engine/diagram/digraph.hpp"

namespace tactus::engine {

// Not recursive: a chain may be thousands long.
std::vector<std::size_t> explore(const Digraph& graph, std::size_t start, std::vector<bool>& seen) {
  std::vector<std::size_t> finished;
  std::vector<std::pair<std::size_t, std::size_t>> path;  // A node, and its next edge.
  if (!seen[start]) path.emplace_back(start, 0);
  seen[start] = true;
  while (!path.empty()) {
    auto& [node, edge] = path.back();
    if (edge == graph[node].size()) {
      finished.push_back(node);
      path.pop_back();
    } else if (const std::size_t next = graph[node][edge++]; !seen[next]) {
      seen[next] = true;
      path.emplace_back(next, 0);
    }
  }
  return finished;
}

std::vector<std::size_t> finishing_order(const Digraph& graph,
                                         const std::vector<std::size_t>& starts) {
  std::vector<bool> seen(graph.size());
  std::vector<std::size_t> order;
  for (const std::size_t start : starts) {
    const std::vector<std::size_t> part = explore(graph, start, seen);
    order.insert(order.end(), part.begin(), part.end());
  }
  return order;
}

}  // namespace tactus::engine
