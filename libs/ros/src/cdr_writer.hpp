#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include <tactus/time.hpp>

namespace tactus::ros {

/// Replaces the content of a buffer with little-endian CDR, in which all padding is zero.
class CdrWriter {
public:
  explicit CdrWriter(std::vector<std::byte>& out);

  /// `alignment` is a power of two, and applies only if `size` is not 0.
  void put(const void* from, std::size_t size, std::size_t alignment = 1);

  template <class T>
  void number(T value) {
    put(&value, sizeof value, sizeof value);
  }

  /// Of a sequence. Throws beyond the 32 bits that CDR has for it.
  void length(std::size_t count);
  void bytes(const void* from, std::size_t size);
  void string(std::string_view value);
  /// A `std_msgs/Header`. A time that it cannot hold becomes 0, which is ROS's word for none.
  /// Samples name no frame, but viewers draw nothing in 3D without one.
  void header(Time stamp, std::string_view frame_id = "tactus");

private:
  std::vector<std::byte>& out_;
};

}  // namespace tactus::ros
