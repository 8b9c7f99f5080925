#include <cstring>
#include <mutex>
#include <set>

#include <dds/dds.h>
#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/stat.h>

#include <tactus/dds/domain.hpp>
#include <tactus/error.hpp>
#include <tactus/text/strings.hpp>

#include "qos.hpp"

namespace tactus::dds {
namespace {

// A lost peer is noticed within 3 s, and a lost packet asked for again within 10 ms.
constexpr const char* tuning =
    "<Discovery><LeaseDuration>3s</LeaseDuration></Discovery>"
    "<Internal><NackDelay>10ms</NackDelay><WriterLingerDuration>200ms</WriterLingerDuration>"
    R"(<HeartbeatInterval min="5ms" minsched="10ms" max="1s">50ms</HeartbeatInterval>)"
    R"(<SocketReceiveBufferSize max="8MB"/><MaxSampleSize>1100MB</MaxSampleSize>)"
    "<Watermarks><WhcHigh>2MB</WhcHigh><WhcHighInit>2MB</WhcHighInit></Watermarks></Internal>";

/// Cyclone says why a call failed only in its log, and logs each packet that it cannot send.
std::string& last_complaint() {
  thread_local std::string text;
  return text;
}

void note_complaint(void* /*unused*/, const dds_log_data_t* entry) {
  last_complaint() = text::trim({entry->message, entry->size});
}

using Sockets = std::set<std::pair<int, ino_t>>;  // Descriptors and inodes.

/// Those of the process that listen on all addresses, at a port that DDS would use.
Sockets open_ports(int domain, int tcp_port) {
  const auto is_of_dds = [&](int port) {
    return port != 0 && (port == tcp_port || (port >= 7400 && (port - 7400) / 250 == domain));
  };
  Sockets ports;
  for (const auto& entry : std::filesystem::directory_iterator{"/proc/self/fd"}) {
    const int descriptor = std::stoi(entry.path().filename());
    sockaddr_in address{};
    socklen_t size = sizeof address;
    struct stat status{};
    if (getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &size) == 0 &&
        address.sin_family == AF_INET && address.sin_addr.s_addr == INADDR_ANY &&
        is_of_dds(ntohs(address.sin_port)) && fstat(descriptor, &status) == 0) {
      ports.emplace(descriptor, status.st_ino);
    }
  }
  return ports;
}

/// Cyclone listens on all addresses, whichever interface it is given.
void confine_to_loopback(const Sockets& all, const Sockets& others) {
  for (const auto& port : all) {
    if (others.contains(port) || setsockopt(port.first, SOL_SOCKET, SO_BINDTODEVICE, "lo", 3) == 0)
      continue;
    throw Error(fmt::format("cannot keep DDS to loopback, which takes Linux 5.7: {}",
                            std::strerror(errno)));
  }
}

void secure(dds_qos_t* qos, const Keys& keys) {
  const auto set = [&](const std::string& name, const std::string& value) {
    dds_qset_prop(qos, ("dds.sec." + name).c_str(), value.c_str());
  };
  const auto load = [&](const std::string& role, const char* library, const std::string& entry) {
    set(role + ".library.path", fmt::format("{}/libdds_security_{}.so", DDS_PLUGIN_DIR, library));
    set(role + ".library.init", "init_" + entry);
    set(role + ".library.finalize", "finalize_" + entry);
  };
  load("auth", "auth", "authentication");
  load("access", "ac", "access_control");
  load("crypto", "crypto", "crypto");
  set("auth.identity_ca", "data:," + keys.authority);
  set("auth.identity_certificate", "data:," + keys.certificate);
  set("auth.private_key", "data:," + keys.private_key);
  set("access.permissions_ca", "data:," + keys.authority);
  set("access.governance", "data:," + keys.governance);
  set("access.permissions", "data:," + keys.permissions);
}

}  // namespace

Entity::Entity(std::int32_t handle, const std::string& what) : handle_(handle) {
  if (handle >= 0) return;
  const std::string complaint = std::exchange(last_complaint(), {});
  throw Error(fmt::format("DDS cannot make {}: {}", what,
                          complaint.empty() ? dds_strretcode(handle) : complaint));
}

Entity::~Entity() {
  if (handle_ > 0) dds_delete(handle_);
}

Domain::Domain(const Network& network, const Keys* keys, const std::string& configuration,
               int tcp_port) {
  static std::mutex one_at_a_time;
  const std::lock_guard lock{one_at_a_time};
  dds_set_log_sink(note_complaint, nullptr);
  const std::string whole = fmt::format(R"(<CycloneDDS><Domain id="any">{}</Domain></CycloneDDS>,)"
                                        R"(<CycloneDDS><Domain id="any">{}</Domain></CycloneDDS>)",
                                        tuning, configuration);
  const Sockets others = open_ports(network.domain, tcp_port);
  // The number only tells the domains of this process apart; peers see `ExternalDomainId`.
  constexpr dds_domainid_t most_domains = 200;
  dds_domainid_t number = 0;
  dds_entity_t made = 0;
  do {
    made = dds_create_domain(++number, whole.c_str());
  } while (made == DDS_RETCODE_PRECONDITION_NOT_MET && number < most_domains);
  domain_ = Entity{made, "its sockets"};
  if (network.is_loopback()) confine_to_loopback(open_ports(network.domain, tcp_port), others);

  const Qos qos = make_qos();
  if (keys != nullptr) secure(qos.get(), *keys);
  participant_ = Entity{dds_create_participant(number, qos.get(), nullptr),
                        keys != nullptr ? "a participant with these keys" : "a participant"};
}

}  // namespace tactus::dds
