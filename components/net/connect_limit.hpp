#pragma once

#include <chrono>
#include <map>
#include <string>
#include <thread>
#include <vector>

#include <netinet/in.h>

namespace tactus::net {

/// Cyclone connects to a TCP peer inside whichever call has something to send, with no time limit,
/// so a silent peer would hold up sending and stopping for minutes. While this lives, such an
/// attempt fails within half a second. Cyclone makes another for each packet, so those of the next
/// second are ended at once.
class ConnectLimit {
public:
  /// Attempts count as Cyclone's if they go to one of `peers` on `port`, or back to where a
  /// connection to `port` came from. No other socket of the process is touched.
  ConnectLimit(const std::vector<std::string>& peers, int port);

private:
  using Place = std::pair<in_addr_t, in_port_t>;
  using Clock = std::chrono::steady_clock;

  /// The last attempt that was given its time.
  struct Trial {
    ino_t socket = 0;
    Clock::time_point ends{};
  };

  void look();

  in_port_t port_;
  bool listens_;
  std::map<Place, Trial> places_;
  Clock::time_point hurry_until_;
  std::jthread thread_;
};

}  // namespace tactus::net
