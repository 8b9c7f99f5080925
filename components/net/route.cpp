#include "route.hpp"

#include <map>
#include <mutex>
#include <optional>

#include <fmt/core.h>

#include "connect_limit.hpp"
#include "late_closer.hpp"

namespace tactus::net {
namespace {

std::string configuration_for(const Route& route) {
  std::string unicast = dds::configuration_of(route.network);
  if (route.transport == Transport::udp) return unicast;

  const dds::Addresses addresses = dds::addresses_of(route.network);
  const std::string discovery =
      fmt::format("<ExternalDomainId>{}</ExternalDomainId><SPDPInterval>1s</SPDPInterval>",
                  route.network.domain);
  if (route.transport == Transport::multicast) {
    return fmt::format(
        R"(<General><Interfaces><NetworkInterface address="{}" prefer_multicast="true"/>)"
        "</Interfaces><AllowMulticast>true</AllowMulticast></General><Discovery>{}</Discovery>",
        addresses.own, discovery);
  }
  std::string peers;
  for (const std::string& peer : addresses.peers)
    peers += fmt::format(R"(<Peer address="{}:{}"/>)", peer, route.port);
  // On an interface that cannot multicast, Cyclone would also try ports of this machine.
  return fmt::format(
      R"(<General><Interfaces><NetworkInterface address="{}" multicast="true"/></Interfaces>)"
      "<AllowMulticast>false</AllowMulticast><Transport>tcp</Transport><MaxMessageSize>65000B</"
      "MaxMessageSize><FragmentSize>62000B</FragmentSize></General>"
      "<TCP><Port>{}</Port><WriteTimeout>1s</WriteTimeout></TCP><Discovery>{}<Peers>{}</Peers></"
      "Discovery>",
      addresses.own, peers.empty() ? route.port : -1, discovery, peers);
}

/// The limit comes first, for it must outlast the domain.
struct Participant {
  Participant(const Route& route, const std::string& configuration, const dds::Keys* keys)
      : limit(
            route.transport == Transport::tcp
                ? std::make_unique<ConnectLimit>(dds::addresses_of(route.network).peers, route.port)
                : nullptr),
        domain(route.network, keys, configuration, limit ? route.port : 0) {
    if (limit) closer.emplace(domain);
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
