#include "route.hpp"

#include <future>
#include <map>
#include <optional>

#include <fmt/core.h>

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
  return fmt::format(R"(<General><Interfaces><NetworkInterface address="{}"/></Interfaces>)"
                     "<AllowMulticast>false</AllowMulticast><Transport>tcp</Transport></General>"
                     "<TCP><Port>{}</Port></TCP><Discovery>{}<Peers>{}</Peers></Discovery>",
                     addresses.at(0), peers.empty() ? route.port : -1, discovery, peers);
}

/// Cyclone waits for its threads, and one that connects to a silent TCP peer takes minutes.
void leave(const dds::Domain* domain) {
  std::packaged_task<void()> task{[domain] { delete domain; }};
  const std::future<void> done = task.get_future();
  std::thread thread{std::move(task)};
  if (done.wait_for(std::chrono::seconds{1}) == std::future_status::ready) {
    thread.join();
  } else {
    thread.detach();
  }
}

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
    domain = {new dds::Domain{configuration, route.network.is_loopback(), keys ? &*keys : nullptr},
              leave};
    known = domain;
  }
  return domain;
}

}  // namespace tactus::net
