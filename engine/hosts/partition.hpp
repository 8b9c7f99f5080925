#pragma once

#include "engine/check/plan.hpp"
#include "engine/hosts/link.hpp"

namespace tactus::engine {

/// One host's components, with a relay at each wire that leaves or reaches it.
struct Share {
  FlatDiagram diagram{};
  std::vector<LinkSpec> links{};
};

struct Partition {
  /// `plan` is that of the whole `diagram`, and has no errors. Components that name no host go to
  /// `master`, which has a share in any case. `run` tells this run's topics from those of others.
  Partition(const FlatDiagram& diagram, const Plan& plan, const std::string& master,
            const std::string& run);

  std::map<std::string, Share> shares;  ///< By host.
  std::vector<std::string> host_of;     ///< By node of the plan.
  /// By wire of the plan: the outlet's input that reads it, or empty if it stays on its host.
  std::vector<std::string> outlet_of;
};

}  // namespace tactus::engine
