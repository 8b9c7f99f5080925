#pragma once

#include <vector>

#include "raw_type.hpp"

namespace tactus::net {

enum class Compression : std::uint8_t { none, lz4, zstd };

/// Gives bytes of `room`, or nothing if that would not be smaller than `plain`.
ByteSpan compress(Compression compression, ByteSpan plain, std::vector<std::byte>& room);

/// Gives bytes of `room`, or `packed` itself. Throws `Error` unless they are exactly `size`, which
/// the caller has held against its limit.
ByteSpan expand(Compression compression, ByteSpan packed, std::size_t size,
                std::vector<std::byte>& room);

}  // namespace tactus::net
