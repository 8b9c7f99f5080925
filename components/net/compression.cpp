#include "compression.hpp"

#include <fmt/core.h>
#include <lz4.h>
#include <zstd.h>

#include <tactus/error.hpp>

namespace tactus::net {
namespace {

const char* chars_of(ByteSpan bytes) { return reinterpret_cast<const char*>(bytes.data()); }

char* at_least(std::size_t size, std::vector<std::byte>& room) {
  if (room.size() < size) room.resize(size);
  return reinterpret_cast<char*>(room.data());
}

}  // namespace

ByteSpan compress(Compression compression, ByteSpan plain, std::vector<std::byte>& room) {
  if (compression == Compression::none || plain.empty()) return {};
  const std::size_t most = plain.size() - 1;
  char* to = at_least(most, room);
  if (compression == Compression::lz4) {
    return ByteSpan{room}.first(LZ4_compress_default(
        chars_of(plain), to, static_cast<int>(plain.size()), static_cast<int>(most)));
  }
  thread_local const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context{
      ZSTD_createCCtx(), ZSTD_freeCCtx};
  if (!context) return {};
  const std::size_t size =
      ZSTD_compressCCtx(context.get(), to, most, plain.data(), plain.size(), 1);
  return ByteSpan{room}.first(ZSTD_isError(size) != 0 ? 0 : size);
}

ByteSpan expand(Compression compression, ByteSpan packed, std::size_t size,
                std::vector<std::byte>& room) {
  std::size_t made = packed.size();  // Both libraries' failures come out as huge sizes.
  if (compression == Compression::lz4) {
    made = LZ4_decompress_safe(chars_of(packed), at_least(size, room),
                               static_cast<int>(packed.size()), static_cast<int>(size));
  } else if (compression == Compression::zstd) {
    made = ZSTD_decompress(at_least(size, room), size, packed.data(), packed.size());
  }
  if (made != size) throw Error(fmt::format("it does not hold the {} bytes that it claims", size));
  return compression == Compression::none ? packed : ByteSpan{room}.first(size);
}

}  // namespace tactus::net
