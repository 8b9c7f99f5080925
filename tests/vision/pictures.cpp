#include "pictures.hpp"

#include <png.h>

#include "vision/jpeg.hpp"

namespace test {

std::vector<int> Picture::at(std::uint32_t x, std::uint32_t y) const {
  const std::uint32_t size = tactus::vision::pixel_bytes(head.format);
  const auto first = bytes.begin() + y * head.stride + x * size;
  return {first, first + size};
}

Picture paint(std::uint32_t width, std::uint32_t height, Format format,
              const std::function<std::vector<int>(int x, int y)>& pixel) {
  constexpr std::uint32_t padding = 12;
  Picture picture{tactus::vision::packed(width, height, format), {}};
  picture.head.stride += padding;
  for (int y = 0; y < static_cast<int>(height); ++y) {
    for (int x = 0; x < static_cast<int>(width); ++x) {
      for (const int byte : pixel(x, y)) picture.bytes.push_back(static_cast<std::uint8_t>(byte));
    }
    picture.bytes.insert(picture.bytes.end(), padding, 0xEE);
  }
  return picture;
}

Picture plain(std::uint32_t width, std::uint32_t height, Format format,
              const std::vector<int>& pixel) {
  return paint(width, height, format, [&](int, int) { return pixel; });
}

int distance(const std::vector<int>& a, const std::vector<int>& b) {
  REQUIRE(a.size() == b.size());
  int greatest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) greatest = std::max(greatest, std::abs(a[i] - b[i]));
  return greatest;
}

std::string png_file(const Picture& picture) {
  const std::map<Format, png_uint_32> formats{{Format::mono8, PNG_FORMAT_GRAY},
                                              {Format::mono16, PNG_FORMAT_LINEAR_Y},
                                              {Format::rgb8, PNG_FORMAT_RGB},
                                              {Format::rgba8, PNG_FORMAT_RGBA}};
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = picture.head.width;
  image.height = picture.head.height;
  image.format = formats.at(picture.head.format);
  const auto stride =
      static_cast<png_int_32>(picture.head.stride / PNG_IMAGE_PIXEL_COMPONENT_SIZE(image.format));
  std::string file(picture.bytes.size() + 1024, '\0');
  png_alloc_size_t size = file.size();
  REQUIRE(png_image_write_to_memory(&image, file.data(), &size, 0, picture.bytes.data(), stride,
                                    nullptr));
  return file.substr(0, size);
}

std::string jpeg_file(const Picture& picture) {
  Bytes buffer;
  const auto file = tactus::vision::encode_jpeg({picture.head, picture.bytes}, 95, buffer);
  return {file.begin(), file.end()};
}

Vision::Vision(const std::string& name, const Settings& settings)
    : Harness{builtin("vision." + name)} {
  for (const auto& [property, value] : settings) set(property, value);
}

void Vision::feed(const Picture& picture, tactus::Time time) {
  send("in", picture.head, picture.bytes, time);
}

Picture Vision::operator()(const Picture& picture) {
  start();
  const std::size_t before = times().size();
  feed(picture);
  return pictures().at(before);
}

std::vector<Picture> Vision::pictures() {
  std::vector<Picture> result;
  for (const auto& sample : samples<tactus::Image>("out")) {
    result.push_back({*sample, {sample.elements().begin(), sample.elements().end()}});
  }
  return result;
}

std::vector<tactus::Time> Vision::times() {
  std::vector<tactus::Time> result;
  for (const auto& sample : samples<tactus::Image>("out")) result.push_back(sample.timestamp());
  return result;
}

}  // namespace test
