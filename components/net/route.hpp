#pragma once

#include "endpoints.hpp"

namespace tactus::net {

enum class Transport { udp, multicast, tcp };

/// How a component reaches the others.
struct Route {
  dds::Network network{};
  Transport transport = Transport::udp;
  int port = 0;  ///< Of TCP. The side without peers listens on it, and the others connect to it.
  std::string keys_file{};
};

/// The process's participant for that route, made if there is none. It lasts as long as it is
/// used. Throws `Error`.
SharedDomain join(const Route& route);

}  // namespace tactus::net
