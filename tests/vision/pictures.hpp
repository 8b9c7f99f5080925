#pragma once

#include <functional>

#include <tactus/harness.hpp>

#include "support/catch.hpp"
#include "support/packages.hpp"
#include "support/program.hpp"

namespace test {

using Bytes = std::vector<std::uint8_t>;
using Format = tactus::PixelFormat;

struct Picture {
  tactus::Image head;
  Bytes bytes;

  /// The bytes of one pixel.
  std::vector<int> at(std::uint32_t x, std::uint32_t y) const;
};

/// `pixel` gives the bytes of each pixel. Rows are padded, as those of many cameras are.
Picture paint(std::uint32_t width, std::uint32_t height, Format format,
              const std::function<std::vector<int>(int x, int y)>& pixel);
Picture plain(std::uint32_t width, std::uint32_t height, Format format,
              const std::vector<int>& pixel);

template <class T>
Picture row_of(Format format, const std::vector<T>& values) {
  const auto size = static_cast<std::uint32_t>(values.size() * sizeof(T));
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(values.data());
  return {{static_cast<std::uint32_t>(values.size()), 1, size, format}, {bytes, bytes + size}};
}

/// The greatest difference in any channel.
int distance(const std::vector<int>& a, const std::vector<int>& b);

std::string png_file(const Picture& picture);
std::string jpeg_file(const Picture& picture);

/// A component of the package under test.
class Vision : public tactus::Harness {
public:
  using Settings = std::vector<std::pair<std::string, tactus::Value>>;

  explicit Vision(const std::string& name, const Settings& settings = {});

  void feed(const Picture& picture, tactus::Time time = tactus::no_time);
  /// Feeds it, and returns what comes out.
  Picture operator()(const Picture& picture);

  std::vector<Picture> pictures();
  std::vector<tactus::Time> times();
};

}  // namespace test
