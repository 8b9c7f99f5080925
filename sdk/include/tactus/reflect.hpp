#pragma once

#include <string_view>

#include <tactus/fields.hpp>

// For components that work on any type: its values as a flat list, by dotted path.
namespace tactus {

/// One number, bool, time or text inside a struct.
struct Leaf {
  std::string path{};  ///< Such as `accel.x` or `covariance.7`.
  std::string unit{};
  Kind kind = Kind::float64;
  std::uint32_t offset = 0;
  std::uint32_t size = 0;  ///< In bytes; for text, the most that it holds.
};

namespace detail {
inline void add_leaves(const Field& field, const std::string& path, std::uint32_t offset,
                       const std::string& outer_unit, std::vector<Leaf>& leaves) {
  const std::string& unit = field.unit.empty() ? outer_unit : field.unit;
  const std::uint32_t items = std::max(field.count, 1U);
  if (field.kind == Kind::character) {
    leaves.push_back({path, unit, field.kind, offset, items});
    return;
  }
  for (std::uint32_t i = 0; i < items; ++i) {
    const std::string item = field.count == 0 ? path : path + '.' + std::to_string(i);
    const std::uint32_t at = offset + i * field.item_size();
    if (field.kind != Kind::structure) {
      leaves.push_back({item, unit, field.kind, at, field.item_size()});
      continue;
    }
    for (const Field& inner : field.type->fields()) {
      add_leaves(inner, item + '.' + inner.name, at + inner.offset, unit, leaves);
    }
  }
}

template <class T>
T load(const void* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}
}  // namespace detail

/// The values of the struct, in the order in which the type lists them.
inline std::vector<Leaf> leaves(const Type& type) {
  std::vector<Leaf> result;
  for (const Field& field : type.fields()) {
    detail::add_leaves(field, field.name, field.offset, {}, result);
  }
  return result;
}

/// The values of one element, with offsets from that element's start. Empty without elements.
inline std::vector<Leaf> element_leaves(const Type& type) {
  std::vector<Leaf> result;
  if (const Field* field = type.elements()) detail::add_leaves(*field, field->name, 0, {}, result);
  return result;
}

/// Calls `visitor` with the leaf's value in its own C++ type: a bool, an integer, a float, a
/// `Time` or a `std::string_view`. `data` is the start of the struct.
template <class Visitor>
decltype(auto) visit(const Leaf& leaf, const void* data, Visitor&& visitor) {
  using detail::load;
  const char* at = static_cast<const char*>(data) + leaf.offset;
  switch (leaf.kind) {
    case Kind::boolean: return visitor(load<std::uint8_t>(at) != 0);
    case Kind::int8: return visitor(load<std::int8_t>(at));
    case Kind::uint8: return visitor(load<std::uint8_t>(at));
    case Kind::int16: return visitor(load<std::int16_t>(at));
    case Kind::uint16: return visitor(load<std::uint16_t>(at));
    case Kind::int32: return visitor(load<std::int32_t>(at));
    case Kind::uint32: return visitor(load<std::uint32_t>(at));
    case Kind::int64: return visitor(load<std::int64_t>(at));
    case Kind::uint64: return visitor(load<std::uint64_t>(at));
    case Kind::float32: return visitor(load<float>(at));
    case Kind::float64: return visitor(load<double>(at));
    case Kind::time: return visitor(load<Time>(at));
    default: return visitor(std::string_view{at, std::find(at, at + leaf.size, '\0')});
  }
}

/// The leaf as a double: a time in seconds, and NaN for text or an unknown time.
inline double to_number(const Leaf& leaf, const void* data) {
  return visit(leaf, data, []<class V>(V value) {
    if constexpr (std::is_same_v<V, Time>) {
      return value == no_time ? unknown : to_seconds(value);
    } else if constexpr (std::is_same_v<V, std::string_view>) {
      return unknown;
    } else {
      return static_cast<double>(value);
    }
  });
}

}  // namespace tactus
