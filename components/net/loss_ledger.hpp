#pragma once

#include <cstdint>
#include <vector>

#include "envelope.hpp"

namespace tactus::net {

/// Finds from their numbers how many samples did not arrive. What a sender sent before it knew of
/// this receiver does not count.
class LossLedger {
public:
  struct Entry {
    std::uint64_t lost = 0;  ///< How many more are now known to be lost.
    /// It is a sample that comes in order. Any other has been delivered or counted already.
    bool deliver = false;
  };

  Entry enter(const Envelope& envelope);

private:
  /// Each number from `first` to before `next` has been delivered or counted.
  struct Account {
    std::uint64_t sender;
    std::uint64_t first;
    std::uint64_t next;
  };
  static constexpr std::size_t most_senders = 1024;

  std::vector<Account> accounts_;  ///< The one heard last is last.
};

}  // namespace tactus::net
