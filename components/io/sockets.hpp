#pragma once

#include <string>
#include <vector>

#include <sys/socket.h>

#include <tactus/device/descriptor.hpp>

// IPv4 and IPv6 alike. All throw `device::Unavailable`.
namespace tactus::io {

struct Address {
  sockaddr_storage storage{};
  socklen_t size = sizeof storage;

  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }
  const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&storage); }
  int family() const { return storage.ss_family; }
  bool is_multicast() const;
  /// "127.0.0.1:5000" or "[::1]:5000".
  std::string text() const;
};

/// One at least. A name may take seconds to look up.
std::vector<Address> look_up(const std::string& host, int port);
unsigned interface_index(const std::string& name);

/// One that does not block.
device::Descriptor open_socket(const Address& address, int type);
/// Returns the address that it has got, which for port 0 has a free one.
Address bind_socket(int socket, const Address& address);

template <class T>
bool set_option(int socket, int level, int name, const T& value) {
  return setsockopt(socket, level, name, &value, sizeof value) == 0;
}

}  // namespace tactus::io
