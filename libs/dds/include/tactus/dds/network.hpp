#pragma once

#include <string>
#include <vector>

namespace tactus::dds {

/// Where DDS may talk. With neither an interface nor a peer, that is this machine alone.
struct Network {
  static constexpr int highest_domain = 230;

  /// A name such as eth0, or an address. With peers and none of it, the one that leads to the
  /// first.
  std::string interface{};
  /// Names or IPv4 addresses. With an interface and none of them, peers are found by multicast.
  std::vector<std::string> peers{};
  int domain = 0;
  std::string tag{};  ///< Only participants with the same one meet.

  bool is_loopback() const;
  bool multicasts() const { return !is_loopback() && peers.empty(); }
};

struct Addresses {
  std::string own;
  std::vector<std::string> peers;
};

// Both throw `Error` for an interface or a peer that does not exist.

Addresses addresses_of(const Network& network);
/// Cyclone's configuration for it, as elements of `<Domain>`.
std::string configuration_of(const Network& network);

}  // namespace tactus::dds
