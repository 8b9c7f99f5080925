#include "engine/buffer/slot_pool.hpp"

#include <algorithm>

namespace tactus::engine {

void SlotPool::reserve(std::size_t slots, std::size_t element_count) {
  peak_tail_bytes_ = std::max(peak_tail_bytes_, element_count * element_bytes_);
  while (slots_.size() < slots) give_back(add());
  for (Slot* slot = free_; slot != nullptr; slot = slot->next_)
    slot->tail_.reserve(peak_tail_bytes_);
}

Slot& SlotPool::take_sharing(Slot& lender) {
  Slot& slot = take(0);
  slot.lender_ = lender.lender_ != nullptr ? lender.lender_ : &lender;
  slot.lender_->pin_again();
  slot.data = lender.data;
  slot.elements = lender.elements;
  slot.element_count = lender.element_count;
  return slot;
}

void SlotPool::push_pinned(Slot& slot) {
  slot.next_ = nullptr;
  (oldest_pinned_ == nullptr ? oldest_pinned_ : newest_pinned_->next_) = &slot;
  newest_pinned_ = &slot;
}

Slot& SlotPool::find_or_add() {
  // Samples are mostly released in the order in which they came, so a few looks are enough; and a
  // component that keeps very many must not make each write cost as many.
  constexpr int looks = 16;
  Slot** link = &oldest_pinned_;
  Slot* previous = nullptr;
  for (int look = 0; look < looks && *link != nullptr; ++look) {
    Slot& slot = **link;
    if (slot.unpinned()) {
      *link = slot.next_;
      if (newest_pinned_ == &slot) newest_pinned_ = previous;
      give_back(slot);
      return pop_free();
    }
    previous = &slot;
    link = &slot.next_;
  }
  if (previous != nullptr && *link != nullptr) {
    // Those are kept for long: move them to the back, so that they hide no others.
    newest_pinned_->next_ = oldest_pinned_;
    oldest_pinned_ = *link;
    newest_pinned_ = previous;
    previous->next_ = nullptr;
  }
  return add();
}

Slot& SlotPool::add() {
  Slot& slot = slots_.emplace_back();
  slot.type = &type_;
  slot.head_.reserve(std::max(type_.size(), 1U));  // An empty struct has an address too.
  return slot;
}

void SlotPool::enlarge(Slot& slot, std::size_t element_count) {
  // With headroom, sizes that creep upwards stop causing allocations soon.
  const std::size_t bytes = element_count * element_bytes_;
  if (bytes > peak_tail_bytes_) peak_tail_bytes_ = bytes + bytes / 4;
  slot.tail_.reserve(peak_tail_bytes_);
}

}  // namespace tactus::engine
