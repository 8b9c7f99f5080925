#include "loss_ledger.hpp"

#include <algorithm>

namespace tactus::net {

LossLedger::Entry LossLedger::enter(const Envelope& envelope) {
  const std::uint64_t number = envelope.number;
  const auto known = std::ranges::find(accounts_, envelope.sender, &Account::sender);
  if (known != accounts_.end()) {
    std::rotate(known, known + 1, accounts_.end());
  } else {
    if (accounts_.size() == most_senders) accounts_.erase(accounts_.begin());
    accounts_.push_back({envelope.sender, number, number});
  }
  Account& account = accounts_.back();

  const bool is_sample = envelope.purpose == Purpose::sample;
  Entry entry;
  if (number < account.first) {  // Samples have overtaken it.
    entry.lost = account.first - number;
    account.first = number;
  } else if (number >= account.next) {
    entry = {number - account.next, is_sample};
    account.next = is_sample ? number + 1 : number;
  }
  return entry;
}

}  // namespace tactus::net
