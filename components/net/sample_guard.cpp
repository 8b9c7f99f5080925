#include "sample_guard.hpp"

#include <fmt/core.h>

#include <tactus/reflect.hpp>
#include <tactus/types/perception.hpp>
#include <tactus/types/vehicle.hpp>

namespace tactus::net {
namespace {

using Ranges = std::vector<SampleGuard::Range>;

void add_ranges(const Type& type, std::size_t offset, Ranges& ranges) {
  const auto add = [&](const char* field, std::size_t within, auto least, auto most) {
    ranges.push_back({field, offset + within, static_cast<int>(least), static_cast<int>(most)});
  };
  if (type == *type_of<Image>())
    add("format", offsetof(Image, format), PixelFormat::mono8, PixelFormat::bayer_grbg8);
  if (type == *type_of<GnssFix>())
    add("quality", offsetof(GnssFix, quality), FixQuality::unstated, FixQuality::simulated);
  if (type == *type_of<Object>())
    add("category", offsetof(Object, category), ObjectClass::other, ObjectClass::pedestrian);
  if (type == *type_of<CanFrame>())
    add("length", offsetof(CanFrame, length), 0, CanFrame{}.data.size());
  for (const Field& field : type.fields()) {
    for (std::size_t i = 0; field.type && i < std::max(field.count, 1U); ++i)
      add_ranges(*field.type, offset + field.offset + i * field.item_size(), ranges);
  }
}

void check_ranges(const Ranges& ranges, const void* data, std::size_t offset) {
  for (const SampleGuard::Range& range : ranges) {
    const int byte = static_cast<const std::uint8_t*>(data)[offset + range.offset];
    const int value = range.least < 0 && byte > INT8_MAX ? byte - 256 : byte;
    if (value < range.least || value > range.most)
      throw Error(fmt::format("its '{}' cannot be {}", range.field, value));
  }
}

std::uint64_t bytes_per_pixel(PixelFormat format) {
  switch (format) {
    case PixelFormat::mono16:
    case PixelFormat::yuyv:
    case PixelFormat::uyvy: return 2;
    case PixelFormat::rgb8:
    case PixelFormat::bgr8: return 3;
    case PixelFormat::rgba8:
    case PixelFormat::bgra8:
    case PixelFormat::float32: return 4;
    default: return 1;
  }
}

void check_image_size(const ros::SampleView& sample) {
  const auto image = detail::load<Image>(sample.data);
  if (image.format == PixelFormat::jpeg || image.format == PixelFormat::png) return;
  if (image.stride >= image.width * bytes_per_pixel(image.format) &&
      sample.element_count >= std::uint64_t{image.stride} * image.height)
    return;
  throw Error(fmt::format("{} bytes in rows of {} are no image of {}x{}", sample.element_count,
                          image.stride, image.width, image.height));
}

void check_matrix_size(const ros::SampleView& sample) {
  const auto [rows, columns] = detail::load<Matrix>(sample.data);
  if (sample.element_count == std::uint64_t{rows} * columns) return;
  throw Error(fmt::format("{} values are no matrix of {}x{}", sample.element_count, rows, columns));
}

void check_cloud_size(const ros::SampleView& sample) {
  const std::uint32_t rows = detail::load<PointCloud>(sample.data).rows;
  if (sample.element_count == 0 || (rows != 0 && sample.element_count % rows == 0)) return;
  throw Error(fmt::format("{} points do not make {} rows", sample.element_count, rows));
}

}  // namespace

SampleGuard::SampleGuard(const Type& type) : element_size_(type.element_size()) {
  add_ranges(type, 0, in_struct_);
  if (type.elements() != nullptr && type.elements()->type)
    add_ranges(*type.elements()->type, 0, in_element_);
  if (type == *type_of<Image>()) check_sizes_ = check_image_size;
  if (type == *type_of<Matrix>()) check_sizes_ = check_matrix_size;
  if (type == *type_of<PointCloud>()) check_sizes_ = check_cloud_size;
}

void SampleGuard::check(const ros::SampleView& sample) const {
  check_ranges(in_struct_, sample.data, 0);
  for (std::size_t i = 0; !in_element_.empty() && i < sample.element_count; ++i)
    check_ranges(in_element_, sample.elements, i * element_size_);
  if (check_sizes_ != nullptr) check_sizes_(sample);
}

}  // namespace tactus::net
