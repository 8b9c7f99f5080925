#include "interpolator.hpp"

#include <cstring>
#include <numbers>

#include <tactus/types/basic.hpp>

namespace tactus::core {
namespace {

double turn_of(const std::string& unit) {
  if (unit == "rad") return 2 * std::numbers::pi;
  return unit == "deg" ? 360 : 0;
}

double blend_real(double from, double to, double fraction, double turn) {
  if (std::isnan(from) || std::isnan(to)) return unknown;
  if (std::isinf(from) || std::isinf(to)) return from;
  if (turn == 0 || std::abs(to - from) <= turn / 2) return std::lerp(from, to, fraction);

  // The short way crosses the seam. The ends tell whether angles run from 0 or around it.
  const double angle = std::remainder(from + fraction * std::remainder(to - from, turn), turn);
  return angle < 0 && from >= 0 && to >= 0 ? angle + turn : angle;
}

/// At a steady rate of turn. A quaternion and its negative are the same rotation.
Quaternion blend_rotation(const Quaternion& a, const Quaternion& b, double fraction) {
  const double cosine = a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
  if (std::isnan(cosine)) return {};
  const double angle = std::acos(std::min(std::abs(cosine), 1.0));
  const auto weight = [angle](double part) {
    return angle == 0 ? part : std::sin(part * angle) / std::sin(angle);
  };
  const double u = weight(1 - fraction);
  const double v = std::copysign(weight(fraction), cosine);
  return {u * a.x + v * b.x, u * a.y + v * b.y, u * a.z + v * b.z, u * a.w + v * b.w};
}

// Users' structs may be packed, so values are copied, never cast.
template <class T>
T read(const std::byte* at) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

template <class T>
void write(std::byte* at, T value) {
  std::memcpy(at, &value, sizeof value);
}

}  // namespace

Interpolator::Interpolator(const Type& type) {
  head_.size = type.size();
  head_.add_reals(leaves(type));
  head_.add_quaternions(type, 0);

  element_.size = type.element_size();
  element_.add_reals(element_leaves(type));
  if (type.elements() == nullptr || !type.elements()->type) return;
  const Type& element = *type.elements()->type;
  element_.add_quaternions(element, 0);
  const auto id = std::ranges::find(element.fields(), "id", &Field::name);
  if (id != element.fields().end()) element_.id = *id;
}

void Interpolator::between(const TactusSample& from, const TactusSample& to, double fraction,
                           void* data, void* elements) const {
  const auto bytes = [](const void* start) { return static_cast<const std::byte*>(start); };
  auto* head = static_cast<std::byte*>(data);
  auto* tail = static_cast<std::byte*>(elements);
  std::copy_n(bytes(from.data), head_.size, head);
  std::copy_n(bytes(from.elements), from.element_count * element_.size, tail);

  head_.blend(head, bytes(from.data), bytes(to.data), fraction);
  if (from.element_count != to.element_count || element_.reals.empty()) return;
  for (std::size_t at = 0; at < from.element_count * element_.size; at += element_.size) {
    element_.blend(tail + at, bytes(from.elements) + at, bytes(to.elements) + at, fraction);
  }
}

void Interpolator::Layout::add_reals(const std::vector<Leaf>& leaves) {
  for (const Leaf& leaf : leaves) {
    if (leaf.kind != Kind::float32 && leaf.kind != Kind::float64) continue;
    reals.push_back({leaf, turn_of(leaf.unit)});
  }
}

void Interpolator::Layout::add_quaternions(const Type& type, std::uint32_t offset) {
  if (type == *type_of<Quaternion>()) quaternions.push_back(offset);
  for (const Field& field : type.fields()) {
    for (std::uint32_t i = 0; field.type && i < std::max(field.count, 1U); ++i) {
      add_quaternions(*field.type, offset + field.offset + i * field.item_size());
    }
  }
}

void Interpolator::Layout::blend(std::byte* out, const std::byte* from, const std::byte* to,
                                 double fraction) const {
  if (id) {
    const std::size_t bytes = id->item_size() * std::max(id->count, 1U);
    if (std::memcmp(from + id->offset, to + id->offset, bytes) != 0) return;
  }
  for (const auto& [leaf, turn] : reals) {
    const double value = blend_real(to_number(leaf, from), to_number(leaf, to), fraction, turn);
    if (leaf.kind == Kind::float32) {
      write(out + leaf.offset, static_cast<float>(value));
    } else {
      write(out + leaf.offset, value);
    }
  }
  for (const std::uint32_t at : quaternions) {
    write(out + at,
          blend_rotation(read<Quaternion>(from + at), read<Quaternion>(to + at), fraction));
  }
}

}  // namespace tactus::core
