#include "copy_plan.hpp"

#include <fmt/core.h>

#include "bytes.hpp"

namespace tactus::ros {

CopyPlan::CopyPlan(const Type& type) : stride_(type.size()) {
  for (const Field& field : type.fields())
    add_items(field, field.offset, std::max(field.count, 1U));
}

CopyPlan::CopyPlan(const Field& field) : stride_(field.item_size()) { add_items(field, 0, 1); }

void CopyPlan::add_items(const Field& field, std::size_t offset, std::size_t count) {
  if (field.kind == Kind::character) {
    add({Action::string, offset, count});
  } else if (field.kind == Kind::boolean) {
    add({Action::booleans, offset, count});
  } else if (field.kind != Kind::structure) {
    add({Action::copy, offset, count * size_of(field.kind), size_of(field.kind)});
  } else if (count > 1) {
    auto item = std::make_shared<const CopyPlan>(field);
    add(item->is_dense()
            ? Step{Action::copy, offset, count * item->stride_, item->steps_[0].alignment}
            : Step{Action::repeat, offset, count, 1, item});
  } else if (field.type->fields().empty()) {
    add({Action::filler, offset, 1});
  } else {
    for (const Field& inner : field.type->fields()) {
      add_items(inner, offset + inner.offset, std::max(inner.count, 1U));
    }
  }
}

void CopyPlan::add(Step step) {
  least_bytes_ += step.action == Action::string   ? sizeof(std::uint32_t)
                  : step.action == Action::repeat ? step.size * step.item->least_bytes_
                                                  : step.size;
  if (step.action == Action::copy && !steps_.empty()) {
    // CDR puts no gap between the two if the first, wherever it starts, ends aligned for the next.
    Step& last = steps_.back();
    if (last.action == Action::copy && last.offset + last.size == step.offset &&
        step.alignment <= last.alignment && last.size % step.alignment == 0) {
      last.size += step.size;
      return;
    }
  }
  steps_.push_back(std::move(step));
}

bool CopyPlan::is_dense() const {
  return steps_.size() == 1 && steps_[0].action == Action::copy && steps_[0].size == stride_ &&
         stride_ % steps_[0].alignment == 0;
}

void CopyPlan::write(const std::byte* from, std::size_t count, CdrWriter& out) const {
  if (is_dense()) {
    out.put(from, count * stride_, steps_[0].alignment);
    return;
  }
  for (; count > 0; --count, from += stride_) {
    for (const Step& step : steps_) write_step(step, from + step.offset, out);
  }
}

void CopyPlan::read(PayloadReader& in, std::size_t count, std::byte* to) const {
  if (is_dense()) {
    copy_bytes(in.take(count * stride_, steps_[0].alignment), to);
    return;
  }
  for (; count > 0; --count, to += stride_) {
    for (const Step& step : steps_) read_step(step, in, to + step.offset);
  }
}

void CopyPlan::write_step(const Step& step, const std::byte* from, CdrWriter& out) {
  switch (step.action) {
    case Action::copy: out.put(from, step.size, step.alignment); break;
    case Action::booleans:
      for (std::size_t i = 0; i < step.size; ++i) out.number(from[i] != std::byte{0});
      break;
    case Action::string: {
      const std::string_view all{reinterpret_cast<const char*>(from), step.size};
      out.string(all.substr(0, all.find_last_not_of('\0') + 1));
      break;
    }
    case Action::filler: out.number(std::uint8_t{0}); break;
    case Action::repeat: step.item->write(from, step.size, out); break;
  }
}

void CopyPlan::read_step(const Step& step, PayloadReader& in, std::byte* to) {
  switch (step.action) {
    case Action::copy: copy_bytes(in.take(step.size, step.alignment), to); break;
    case Action::booleans:
      for (const std::byte value : in.take(step.size)) *to++ = std::byte{value != std::byte{0}};
      break;
    case Action::string: {
      const std::string_view value = in.string();
      if (value.size() > step.size) {
        in.refuse(fmt::format("{} bytes of text for a field of {}", value.size(), step.size));
      }
      std::memcpy(to, value.data(), value.size());
      std::memset(to + value.size(), 0, step.size - value.size());
      break;
    }
    case Action::filler: in.nothing(); break;
    case Action::repeat: step.item->read(in, step.size, to); break;
  }
}

}  // namespace tactus::ros
