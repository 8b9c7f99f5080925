#include "pixels.hpp"

#include <QBuffer>
#include <QImageReader>

#include "ticks.hpp"

namespace tactus::studio {
namespace {

constexpr std::uint64_t longest_side = 32767;  // QPainter's limit.
constexpr std::uint64_t most_pixels = std::uint64_t{1} << 26;

void check_size(std::uint64_t width, std::uint64_t height) {
  if (width == 0 || height == 0) throw Error("The image has no pixels");
  if (std::max(width, height) > longest_side || width * height > most_pixels) {
    throw Error("An image of " + std::to_string(width) + " × " + std::to_string(height) +
                " pixels is too large to show");
  }
}

std::uint64_t row_bytes(const Image& head) {
  using enum PixelFormat;
  const std::uint64_t width = head.width;
  switch (head.format) {
    case mono8:
    case bayer_rggb8:
    case bayer_bggr8:
    case bayer_gbrg8:
    case bayer_grbg8: return width;
    case mono16: return 2 * width;
    case yuyv:
    case uyvy: return (width + 1) / 2 * 4;
    case rgb8:
    case bgr8: return 3 * width;
    case rgba8:
    case bgra8:
    case float32: return 4 * width;
    default:
      throw Error("Pixel format " + std::to_string(static_cast<int>(head.format)) + " is unknown");
  }
}

void check_layout(const Frame& frame) {
  const Image& head = frame.head;
  check_size(head.width, head.height);
  const std::uint64_t row = row_bytes(head);
  if (head.stride < row) {
    throw Error("The image's stride is " + std::to_string(head.stride) +
                " bytes, but a row takes " + std::to_string(row));
  }
  const std::uint64_t needed = std::uint64_t{head.stride} * (head.height - 1) + row;
  if (frame.bytes.size() < needed) {
    throw Error("The image has " + std::to_string(frame.bytes.size()) + " bytes, but needs " +
                std::to_string(needed));
  }
}

const std::uint8_t* row_of(const Frame& frame, int y) {
  return frame.bytes.data() + std::size_t{frame.head.stride} * y;
}

template <class T>
double value_at(const Frame& frame, int x, int y) {
  T value;
  std::memcpy(&value, row_of(frame, y) + sizeof(T) * x, sizeof value);
  return value;
}

/// `color_at(x, y)` for each pixel.
template <class ColorAt>
QImage painted(const Frame& frame, ColorAt color_at) {
  const auto width = static_cast<int>(frame.head.width);
  QImage picture{width, static_cast<int>(frame.head.height), QImage::Format_RGB32};
  for (int y = 0; y < picture.height(); ++y) {
    auto* row = reinterpret_cast<QRgb*>(picture.scanLine(y));
    for (int x = 0; x < width; ++x) row[x] = color_at(x, y);
  }
  return picture;
}

/// Alpha is left out: cameras fill it with anything.
template <int Step, int Red, int Green, int Blue>
QImage from_channels(const Frame& frame) {
  return painted(frame, [&](int x, int y) {
    const std::uint8_t* pixel = row_of(frame, y) + Step * x;
    return qRgb(pixel[Red], pixel[Green], pixel[Blue]);
  });
}

template <class T>
QImage from_levels(const Frame& frame, std::optional<Range> chosen) {
  Range range = chosen.value_or(Range{});
  for (int y = 0; !chosen && y < static_cast<int>(frame.head.height); ++y) {
    for (int x = 0; x < static_cast<int>(frame.head.width); ++x) {
      if (const double value = value_at<T>(frame, x, y); std::isfinite(value)) range.include(value);
    }
  }
  const double gain = range.is_proper() ? 255 / range.length() : 0;
  const double base = range.is_proper() ? 0.5 : 128;
  return painted(frame, [&](int x, int y) {
    const double level = (value_at<T>(frame, x, y) - range.low) * gain + base;
    const int grey = level > 0 ? static_cast<int>(std::min(level, 255.0)) : 0;  // NaN is black.
    return qRgb(grey, grey, grey);
  });
}

std::array<int, 3> yuv_at(const Frame& frame, int x, int y) {
  const std::uint8_t* pair = row_of(frame, y) + x / 2 * 4;
  const int luma = frame.head.format == PixelFormat::yuyv ? 0 : 1;
  return {pair[luma + x % 2 * 2], pair[1 - luma], pair[3 - luma]};
}

/// By BT.601, with luma from 16 to 235.
QImage from_yuv(const Frame& frame) {
  return painted(frame, [&](int x, int y) {
    const auto [luma, u, v] = yuv_at(frame, x, y);
    const int light = 298 * (luma - 16) + 128;
    const auto level = [light](int color) { return std::clamp((light + color) >> 8, 0, 255); };
    return qRgb(level(409 * (v - 128)), level(-100 * (u - 128) - 208 * (v - 128)),
                level(516 * (u - 128)));
  });
}

/// Any square of four pixels has one red, one blue and two greens. `red` is where the first red is.
QImage from_bayer(const Frame& frame, QPoint red) {
  const int last_left = static_cast<int>(frame.head.width) - 2;
  const int last_top = static_cast<int>(frame.head.height) - 2;
  if (last_left < 0 || last_top < 0) return from_channels<1, 0, 0, 0>(frame);
  return painted(frame, [&](int x, int y) {
    const int left = std::min(x, last_left);
    const int top = std::min(y, last_top);
    const int column = (left ^ red.x()) & 1;
    const int row = (top ^ red.y()) & 1;
    const std::uint8_t* reds = row_of(frame, top + row) + left;
    const std::uint8_t* blues = row_of(frame, top + 1 - row) + left;
    return qRgb(reds[column], (reds[1 - column] + blues[column]) / 2, blues[1 - column]);
  });
}

QImage from_file(const Frame& frame, const std::string& format) {
  QByteArray bytes = QByteArray::fromRawData(reinterpret_cast<const char*>(frame.bytes.data()),
                                             std::ssize(frame.bytes));
  QBuffer buffer{&bytes};
  QImageReader reader{&buffer, format.c_str()};
  reader.setAutoDetectImageFormat(false);  // Or the data would choose among all of Qt's decoders.
  if (const QSize size = reader.size(); size.isValid()) check_size(size.width(), size.height());
  const QImage picture = reader.read();
  if (picture.isNull()) throw Error("The image is not a " + format + " file that can be read");
  return picture.convertToFormat(QImage::Format_RGB32);
}

}  // namespace

QImage to_picture(const Frame& frame, std::optional<Range> range) {
  using enum PixelFormat;
  const PixelFormat format = frame.head.format;
  if (format == jpeg || format == png) return from_file(frame, format == jpeg ? "jpeg" : "png");
  check_layout(frame);
  switch (format) {
    case mono16: return from_levels<std::uint16_t>(frame, range);
    case float32: return from_levels<float>(frame, range);
    case rgb8: return from_channels<3, 0, 1, 2>(frame);
    case bgr8: return from_channels<3, 2, 1, 0>(frame);
    case rgba8: return from_channels<4, 0, 1, 2>(frame);
    case bgra8: return from_channels<4, 2, 1, 0>(frame);
    case yuyv:
    case uyvy: return from_yuv(frame);
    case bayer_rggb8: return from_bayer(frame, {0, 0});
    case bayer_grbg8: return from_bayer(frame, {1, 0});
    case bayer_gbrg8: return from_bayer(frame, {0, 1});
    case bayer_bggr8: return from_bayer(frame, {1, 1});
    default: return from_channels<1, 0, 0, 0>(frame);
  }
}

QString pixel_text(const Frame& frame, const QImage& picture, QPoint pixel) {
  using enum PixelFormat;
  const int x = pixel.x();
  const int y = pixel.y();
  const PixelFormat format = frame.head.format;
  if (format == mono16) return significant_text(value_at<std::uint16_t>(frame, x, y));
  if (format == float32) return significant_text(value_at<float>(frame, x, y));
  if (format == mono8 || format >= bayer_rggb8) return QString::number(row_of(frame, y)[x]);
  if (format == yuyv || format == uyvy) {
    const auto [luma, u, v] = yuv_at(frame, x, y);
    return QString{"Y %1  U %2  V %3"}.arg(luma).arg(u).arg(v);
  }
  const QRgb color = picture.pixel(pixel);
  return QString{"R %1  G %2  B %3"}.arg(qRed(color)).arg(qGreen(color)).arg(qBlue(color));
}

}  // namespace tactus::studio
