#pragma once

#include <cstdint>
#include <utility>

#include <tactus/dds/keys.hpp>
#include <tactus/dds/network.hpp>

namespace tactus::dds {

/// Owns one of Cyclone's entities, and with it those made from it.
class Entity {
public:
  Entity() = default;
  /// Takes what a `dds_create_...` returned. Throws `Error` if that is a failure to make `what`.
  Entity(std::int32_t handle, const std::string& what);
  Entity(Entity&& other) noexcept : handle_(std::exchange(other.handle_, 0)) {}
  Entity& operator=(Entity other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Entity();

  std::int32_t get() const { return handle_; }

private:
  std::int32_t handle_ = 0;
};

/// A DDS participant with sockets and threads of its own. It ignores CYCLONEDDS_URI. On loopback,
/// its ports cannot be reached from other machines. Constructors throw `Error`.
class Domain {
public:
  /// With `keys`, it talks only to those who have the same.
  explicit Domain(const Network& network, const Keys* keys = nullptr)
      : Domain(network, keys, configuration_of(network)) {}
  /// For what `Network` cannot say. `configuration` has elements of Cyclone's `<Domain>`, and may
  /// open `tcp_port` beside the ports of the network's domain.
  Domain(const Network& network, const Keys* keys, const std::string& configuration,
         int tcp_port = 0);

  std::int32_t participant() const { return participant_.get(); }

private:
  Entity domain_;
  Entity participant_;
};

}  // namespace tactus::dds
