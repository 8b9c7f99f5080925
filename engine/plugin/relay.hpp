#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "engine/plugin/services.hpp"

namespace tactus::engine {

/// A component of the engine's own, which takes samples out of a run or brings in those of another.
/// What it publishes keeps the time of issue and the sequence number that it has put in the slot.
/// One that brings samples in is a source, but a stop does not end it: its samples are under way.
class Relay {
public:
  Relay() = default;
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;
  virtual ~Relay() = default;

  // ---- On the node's thread ----

  virtual void declare(Description& description) = 0;
  virtual void process(Services& services, const Description& description) = 0;
  virtual void drain(Services& /*services*/) {}
  /// While this is false it gets no call, and so holds a `never_skipping` wire's producer up.
  virtual bool has_room() const { return true; }

  /// With the services at the start; with null before the run's buffers go.
  virtual void attach(Services* services) {
    const std::lock_guard lock{services_mutex_};
    services_ = services;
    if (services_ != nullptr) services_->request_call();
  }

protected:
  /// Any thread.
  void request_call() {
    const std::lock_guard lock{services_mutex_};
    if (services_ != nullptr) services_->request_call();
  }

  /// Of its first input, once it has started. Any thread.
  std::optional<Ledger> input_ledger() {
    const std::lock_guard lock{services_mutex_};
    return services_ != nullptr ? services_->ledger(0) : std::nullopt;
  }

private:
  std::mutex services_mutex_;
  Services* services_ = nullptr;
};

/// By the names of the components that they are. Such a name has an @, which no other can have.
using Relays = std::map<std::string, std::shared_ptr<Relay>>;

inline bool is_relay(std::string_view component) { return component.find('@') != component.npos; }

/// The component that a relay stands in for, such as "car" for "car@north#3"; or else its own name.
inline std::string without_relay(const std::string& component) {
  return component.substr(0, component.find('@'));
}

}  // namespace tactus::engine
