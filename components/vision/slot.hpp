#pragma once

#include <tactus/sdk.hpp>

#include "image.hpp"

namespace tactus::vision {

/// One image of an output, borrowed once its size is known. Unless published, it is discarded.
class Slot {
public:
  explicit Slot(Output<Image>& out) : out_(&out) {}

  Canvas borrow(const Image& head) {
    const Draft<Image>& draft = draft_.emplace(out_->borrow(byte_count(head)));
    *draft = head;
    return {head, draft.elements()};
  }
  Allocate allocator() {
    return [this](const Image& head) { return borrow(head); };
  }
  void publish(Time timestamp = no_time) { draft_.value().publish(timestamp); }

private:
  Output<Image>* out_;
  std::optional<Draft<Image>> draft_;
};

}  // namespace tactus::vision
