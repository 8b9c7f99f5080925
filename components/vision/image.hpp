#pragma once

#include <functional>
#include <span>
#include <string>

#include <tactus/error.hpp>
#include <tactus/types/perception.hpp>

namespace tactus::vision {

inline constexpr std::uint32_t max_side = 16384;
inline constexpr std::uint64_t max_pixels = std::uint64_t{1} << 26;

using ByteSpan = std::span<const std::uint8_t>;

/// Pixels to read, which belong to someone else.
struct View {
  Image head;
  ByteSpan bytes;
};

/// Pixels to write, which belong to someone else.
struct Canvas {
  Image head;
  std::span<std::uint8_t> bytes;

  std::uint8_t* row(std::size_t y) const { return bytes.data() + y * head.stride; }
};

/// Gives the memory for an image, once its size is known.
using Allocate = std::function<Canvas(const Image& head)>;

/// One image or frame cannot be used. The next may well be sound.
class Unreadable : public Error {
public:
  using Error::Error;
};

std::string format_name(PixelFormat format);
/// "640x480".
std::string size_text(std::uint64_t width, std::uint64_t height);

bool is_compressed(PixelFormat format);
/// Two pixels share their colour.
bool is_yuv(PixelFormat format);
bool is_bayer(PixelFormat format);
/// One channel of more than 8 bits.
bool is_deep(PixelFormat format);
/// 0 if compressed.
std::uint32_t pixel_bytes(PixelFormat format);

/// The head of an image with no padding. Throws `Unreadable` if it is empty or beyond the limits.
Image packed(std::uint64_t width, std::uint64_t height, PixelFormat format);
inline std::size_t byte_count(const Image& head) { return std::size_t{head.height} * head.stride; }

/// Throws unless the image is uncompressed and its head fits its bytes.
View checked(const Image& head, ByteSpan bytes);
/// Throws for the formats whose neighbouring pixels cannot be blended.
void require_whole_pixels(PixelFormat format);

}  // namespace tactus::vision
