#pragma once

#include <thread>

#include <tactus/dds/domain.hpp>

struct ddsi_tran_factory;  // NOLINT(*-identifier-naming): Cyclone's.

namespace tactus::net {

/// Cyclone 0.10 ends a broken TCP connection on the thread that finds it broken. That thread holds
/// locks, and deadlocks with discovery; and it frees the connection while others still write to it.
/// So this closes a domain's connections on a thread of its own, and frees each a minute later or
/// with the domain. Destroy it before the domain.
class LateCloser {
public:
  explicit LateCloser(const dds::Domain& domain);

private:
  void serve(const std::stop_token& stop) const;

  ddsi_tran_factory* transport_;
  std::jthread thread_;
};

}  // namespace tactus::net
