#pragma once

#include <span>
#include <vector>

#include "engine/diagram/flat.hpp"

namespace tactus::engine {

/// Returns a part of `room`, or nothing if the bytes get no smaller.
std::span<const std::byte> squeeze(Compression how, std::span<const std::byte> bytes,
                                   std::vector<std::byte>& room);

/// Whether `packed` can hold `size` bytes, as far as that shows before memory is spent on it.
bool may_expand_to(Compression how, std::span<const std::byte> packed, std::size_t size);

/// False unless it fills `into` exactly.
bool expand(Compression how, std::span<const std::byte> packed, std::span<std::byte> into);

}  // namespace tactus::engine
