#include "route.hpp"

#include <map>
#include <mutex>
#include <optional>

#include <fmt/core.h>

#include "connect_limit.hpp"
#include "late_closer.hpp"

namespace tactus::net {
namespace {

/// The addresses that `configuration_of` has looked up: our own, then those of the peers.
std::vector<std::string> addresses_in(const std::string& configuration) {
  constexpr std::string_view mark = "address=\"";
  std::vector<std::string> addresses;
  for (std::size_t at = 0; (at = configuration.find(mark, at)) != std::string::npos;) {
    at += mark.size();
    addresses.push_back(configuration.substr(at, configuration.find('"', at) - at));
  }
  return addresses;
}

std::string configuration_for(const Route& route) {
  std::string unicast = dds::configuration_of(route.network);
  if (route.transport == Transport::udp) return unicast;

  const std::vector<std::string> addresses = addresses_in(unicast);
  const std::string discovery =
      fmt::format("<ExternalDomainId>{}</ExternalDomainId><SPDPInterval>1s</SPDPInterval>",
                  route.network.domain);
  if (route.transport == Transport::multicast) {
    return fmt::format(
        R"(<General><Interfaces><NetworkInterface address="{}" prefer_multicast="true"/>)"
        "</Interfaces><AllowMulticast>true</AllowMulticast></General><Discovery>{}</Discovery>",
        addresses.at(0), discovery);
  }
  std::string peers;
  for (std::size_t i = 1; i <= route.network.peers.size(); ++i)
    peers += fmt::format(R"(<Peer address="{}:{}"/>)", addresses.at(i), route.port);
  // On an interface that cannot multicast, Cyclone would also try ports of this machine.
  return fmt::format(
      R"(<General><Interfaces><NetworkInterface address="{}" multicast="true"/></Interfaces>)"
      "<AllowMulticast>false</AllowMulticast><Transport>tcp</Transport><MaxMessageSize>65000B</"
      "MaxMessageSize><FragmentSize>62000B</FragmentSize></General>"
      "<TCP><Port>{}</Port><WriteTimeout>1s</WriteTimeout></TCP><Discovery>{}<Peers>{}</Peers></"
      "Discovery>",
      addresses.at(0), peers.empty() ? route.port : -1, discovery, peers);
}

/// The limit comes first, for it must outlast the domain.
struct Participant {
  Participant(const Route& route, const std::string& configuration, const dds::Keys* keys)
      : limit(route.transport == Transport::tcp
                  ? std::make_unique<ConnectLimit>(peers_in(configuration), route.port)
                  : nullptr),
        domain(configuration, route.network.is_loopback(), keys) {
    if (limit) closer.emplace(domain);
  }

  static std::vector<std::string> peers_in(const std::string& configuration) {
    std::vector<std::string> peers = addresses_in(configuration);
    peers.erase(peers.begin());
    for (std::string& peer : peers) peer.erase(peer.find(':'));
    return peers;
  }

  std::unique_ptr<ConnectLimit> limit;
  dds::Domain domain;
  std::optional<LateCloser> closer;
};

}  // namespace

SharedDomain join(const Route& route) {
  const std::string configuration = configuration_for(route);
  std::optional<dds::Keys> keys;
  if (!route.keys_file.empty()) keys = dds::Keys::read(route.keys_file);

  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<const dds::Domain>> domains;
  const std::lock_guard lock{mutex};
  auto& known = domains[configuration + (keys ? keys->certificate : "")];
  SharedDomain domain = known.lock();
  if (!domain) {
    const auto made = std::make_shared<Participant>(route, configuration, keys ? &*keys : nullptr);
    domain = {made, &made->domain};
    known = domain;
  }
  return domain;
}

}  // namespace tactus::net
