#pragma once

#include <deque>

#include <tactus/type.hpp>

#include "engine/buffer/slot.hpp"

namespace tactus::engine {

/// The slots of one output. Only the producer touches the pool, so it needs no lock: a slot that
/// is still pinned when it leaves the ring waits in a queue until the pins are gone.
///
/// It allocates only to reach a new peak, of slots in use or of a slot's size.
class SlotPool {
public:
  explicit SlotPool(const Type& type) : type_(type), element_bytes_(type.element_size()) {}

  void reserve(std::size_t slots, std::size_t element_count);

  Slot& take(std::size_t element_count) {
    Slot& slot = free_ != nullptr ? pop_free() : find_or_add();
    if (element_count * element_bytes_ > slot.tail_.size()) [[unlikely]] {
      enlarge(slot, element_count);
    }
    slot.data = slot.head_.get();
    slot.elements = slot.tail_.get();
    slot.element_count = element_count;
    return slot;
  }

  /// A slot that shows the payload of `lender`, which the caller has pinned.
  Slot& take_sharing(Slot& lender);

  /// For a slot that was never published.
  void give_back(Slot& slot) {
    if (slot.lender_ != nullptr) [[unlikely]] {
      slot.lender_->unpin();
      slot.lender_ = nullptr;
    }
    slot.next_ = free_;
    free_ = &slot;
  }

  /// For a slot that falls out of the ring.
  void retire(Slot& slot) {
    if (slot.leave()) {
      give_back(slot);
    } else {
      push_pinned(slot);
    }
  }

  std::size_t size() const { return slots_.size(); }

private:
  Slot& pop_free() {
    Slot& slot = *free_;
    free_ = slot.next_;
    return slot;
  }
  void push_pinned(Slot& slot);
  Slot& find_or_add();
  Slot& add();
  void enlarge(Slot& slot, std::size_t element_count);

  const Type& type_;
  std::size_t element_bytes_;
  std::size_t peak_tail_bytes_ = 0;
  Slot* free_ = nullptr;
  Slot* oldest_pinned_ = nullptr;
  Slot* newest_pinned_ = nullptr;
  std::deque<Slot> slots_;
};

}  // namespace tactus::engine
