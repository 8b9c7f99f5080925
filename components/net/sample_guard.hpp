#pragma once

#include <tactus/ros/codec.hpp>

namespace tactus::net {

/// Checks what components take for granted of the standard types, also inside a user's type: that
/// enums have one of their values, and that sizes fit the elements.
class SampleGuard {
public:
  explicit SampleGuard(const Type& type);

  /// Throws `Error` with the cause.
  void check(const ros::SampleView& sample) const;

  /// A field of one byte, and the values that it may have.
  struct Range {
    const char* field;
    std::size_t offset;
    int least;
    int most;
  };

private:
  std::vector<Range> in_struct_;
  std::vector<Range> in_element_;
  std::size_t element_size_;
  void (*check_sizes_)(const ros::SampleView&) = nullptr;
};

}  // namespace tactus::net
