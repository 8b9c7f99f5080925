#include "sockets.hpp"

#include <fmt/core.h>
#include <net/if.h>
#include <netdb.h>

#include <tactus/device/driver.hpp>
#include <tactus/text/strings.hpp>

namespace tactus::io {

bool Address::is_multicast() const {
  if (family() == AF_INET6)
    return IN6_IS_ADDR_MULTICAST(&reinterpret_cast<const sockaddr_in6*>(get())->sin6_addr);
  return IN_MULTICAST(ntohl(reinterpret_cast<const sockaddr_in*>(get())->sin_addr.s_addr));
}

std::string Address::text() const {
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  getnameinfo(get(), size, host.data(), host.size(), port.data(), port.size(),
              NI_NUMERICHOST | NI_NUMERICSERV);
  return family() == AF_INET6 ? fmt::format("[{}]:{}", host.data(), port.data())
                              : fmt::format("{}:{}", host.data(), port.data());
}

std::vector<Address> look_up(const std::string& host, int port) {
  addrinfo wanted{};
  wanted.ai_socktype = SOCK_DGRAM;  // Any one kind, so that each address comes once.
  wanted.ai_flags = AI_NUMERICSERV;
  addrinfo* first = nullptr;
  if (const int error = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &first);
      error != 0) {
    if (host == "localhost") return look_up("127.0.0.1", port);  // A bare system has no /etc/hosts.
    throw device::Unavailable{
        fmt::format("cannot find the host {} ({}); check its name, and the network",
                    text::quoted(host), gai_strerror(error))};
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner{first, freeaddrinfo};
  std::vector<Address> addresses;
  for (const addrinfo* found = first; found != nullptr; found = found->ai_next) {
    Address& address = addresses.emplace_back();
    std::memcpy(address.get(), found->ai_addr, address.size = found->ai_addrlen);
  }
  std::ranges::stable_sort(addresses, {}, &Address::family);  // Most sensors speak IPv4 alone.
  return addresses;
}

unsigned interface_index(const std::string& name) {
  if (const unsigned index = if_nametoindex(name.c_str()); index != 0) return index;
  throw device::Unavailable{"there is no network interface " + text::quoted(name) +
                            "; 'ip link' lists them"};
}

device::Descriptor open_socket(const Address& address, int type) {
  device::Descriptor descriptor{socket(address.family(), type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
  if (!descriptor) throw device::failure("cannot make a socket for " + address.text(), errno);
  return descriptor;
}

Address bind_socket(int socket, const Address& address) {
  if (Address bound; bind(socket, address.get(), address.size) == 0 &&
                     getsockname(socket, bound.get(), &bound.size) == 0)
    return bound;
  const int error = errno;
  const std::string what = "cannot listen on " + address.text();
  switch (error) {
    case EADDRINUSE:
      throw device::Unavailable{what + ": another program does; 'ss -tulpn' tells which"};
    case EADDRNOTAVAIL:
      throw device::Unavailable{
          what + ": this machine has no such address; 'ip address' lists them, and 0.0.0.0 is all"};
    case EACCES:
      throw device::Unavailable{what +
                                ": choose a port from 1024 up, or grant CAP_NET_BIND_SERVICE"};
    default: throw device::failure(what, error);
  }
}

}  // namespace tactus::io
