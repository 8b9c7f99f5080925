#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tactus::dds {

enum class Compression : std::uint8_t { none, lz4, zstd };

/// Returns a part of `room`, or nothing if the bytes get no smaller.
std::span<const std::byte> compress(Compression how, std::span<const std::byte> bytes,
                                    std::vector<std::byte>& room);

/// Whether `packed` can hold `size` bytes, as far as that shows before memory is spent on it.
bool may_expand_to(Compression how, std::span<const std::byte> packed, std::size_t size);

/// False unless it fills `into` exactly.
bool expand(Compression how, std::span<const std::byte> packed, std::span<std::byte> into);

}  // namespace tactus::dds
