#pragma once

#include <algorithm>
#include <cstring>

#include <tactus/ros/codec.hpp>

#include "bytes.hpp"

namespace tactus::ros {

/// The sample that a decoder is filling. Its memory is used again for the next.
class SampleBuffer {
public:
  /// The data is never null, even for a type without fields.
  explicit SampleBuffer(const Type& type) : data_(std::max(type.size(), 1U)) {
    copy_bytes(type.defaults(), data_.data());
  }

  std::byte* data() { return data_.data(); }

  /// The struct as the standard type that it is, with every field still as the last sample left it.
  template <class T>
  T& as() {
    return *reinterpret_cast<T*>(data_.data());
  }

  /// Room for the elements. The caller has checked `count` against the payload.
  std::byte* allocate(std::size_t count, std::size_t element_size) {
    if (room_.size() < count * element_size) room_.resize(count * element_size);
    elements_ = room_.data();
    element_count_ = count;
    return room_.data();
  }

  template <class Element>
  std::span<Element> allocate(std::size_t count) {
    return {reinterpret_cast<Element*>(allocate(count, sizeof(Element))), count};
  }

  /// Takes elements of one byte from where they lie in the message.
  void borrow(const void* elements, std::size_t count) {
    elements_ = elements;
    element_count_ = count;
  }

  SampleView view(Time timestamp) const {
    return {timestamp, data_.data(), elements_, element_count_};
  }

private:
  std::vector<std::byte> data_;
  std::vector<std::byte> room_;
  const void* elements_ = nullptr;
  std::size_t element_count_ = 0;
};

/// A sample's struct, which need not be aligned.
template <class T>
T struct_of(const SampleView& sample) {
  T value;
  std::memcpy(&value, sample.data, sizeof value);
  return value;
}

}  // namespace tactus::ros
