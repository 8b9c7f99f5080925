#pragma once

#include <cstddef>
#include <cstring>
#include <span>

namespace tactus::ros {

/// One `memcpy`, where GCC 12 makes a loop of `std::ranges::copy`. With no bytes, `to` may be null.
inline void copy_bytes(std::span<const std::byte> from, std::byte* to) {
  if (!from.empty()) std::memcpy(to, from.data(), from.size());
}

}  // namespace tactus::ros
