#pragma once

#include <map>

#include <tactus/device/descriptor.hpp>

#include "engine/hosts/site.hpp"

namespace tactus::cli {

/// An agent for each host, as child processes on loopback. Their keys are made for this one run,
/// and are never on a disk. They end with this object, or with the process.
class SpawnedHosts {
public:
  /// Sets the network and the keys of `site`, which must not outlive it.
  SpawnedHosts(const std::vector<std::string>& hosts, engine::Site& site);
  SpawnedHosts(const SpawnedHosts&) = delete;
  SpawnedHosts& operator=(const SpawnedHosts&) = delete;
  ~SpawnedHosts();

private:
  std::map<std::string, pid_t> agents_;
  device::Descriptor lifeline_;  ///< The agents end when it closes.
};

}  // namespace tactus::cli
