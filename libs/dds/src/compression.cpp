#include <algorithm>
#include <memory>

#include <lz4.h>
#include <zstd.h>

#include <tactus/dds/compression.hpp>

namespace tactus::dds {

std::span<const std::byte> compress(Compression how, std::span<const std::byte> bytes,
                                    std::vector<std::byte>& room) {
  if (how == Compression::none || bytes.empty()) return {};
  if (room.size() < bytes.size()) room.resize(bytes.size());
  std::size_t size = 0;
  if (how == Compression::zstd) {
    thread_local const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context{
        ZSTD_createCCtx(), ZSTD_freeCCtx};
    if (!context) return {};
    size = ZSTD_compressCCtx(context.get(), room.data(), bytes.size() - 1, bytes.data(),
                             bytes.size(), 1);
    if (ZSTD_isError(size) != 0) size = 0;
  } else {
    const auto length = static_cast<int>(bytes.size());
    size = LZ4_compress_default(reinterpret_cast<const char*>(bytes.data()),
                                reinterpret_cast<char*>(room.data()), length, length - 1);
  }
  return {room.data(), size};
}

bool may_expand_to(Compression how, std::span<const std::byte> packed, std::size_t size) {
  constexpr std::size_t best_lz4_ratio = 255;
  switch (how) {
    case Compression::none: return packed.size() == size;
    case Compression::lz4: return packed.size() < size && size / best_lz4_ratio <= packed.size();
    case Compression::zstd: return ZSTD_getFrameContentSize(packed.data(), packed.size()) == size;
  }
  return false;
}

bool expand(Compression how, std::span<const std::byte> packed, std::span<std::byte> into) {
  if (!may_expand_to(how, packed, into.size())) return false;
  if (how == Compression::zstd) {
    return ZSTD_decompress(into.data(), into.size(), packed.data(), packed.size()) == into.size();
  }
  if (how == Compression::lz4) {
    const auto length = static_cast<int>(into.size());
    return LZ4_decompress_safe(reinterpret_cast<const char*>(packed.data()),
                               reinterpret_cast<char*>(into.data()),
                               static_cast<int>(packed.size()), length) == length;
  }
  std::copy(packed.begin(), packed.end(), into.begin());
  return true;
}

}  // namespace tactus::dds
