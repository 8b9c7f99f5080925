#pragma once

#include <deque>
#include <map>

#include <linux/videodev2.h>

#include "pictures.hpp"
#include "vision/system_calls.hpp"

namespace test {

/// A USB camera as the kernel shows it: 4x2 or 8x4, as YUYV at 10 Hz or as MJPEG at 30 Hz.
class FakeCamera : public tactus::vision::SystemCalls {
public:
  struct Shot {
    Bytes bytes;
    std::uint32_t sequence = 0;
    std::uint32_t flags = 0;
    timeval stamp{};
  };

  int open(const std::string& path) override;
  void close(int descriptor) override;
  bool ioctl(int descriptor, unsigned long request, void* argument) override;
  void* map(int descriptor, std::size_t length, std::size_t offset) override;
  void unmap(void* /*address*/, std::size_t /*length*/) override { --mappings; }

  std::deque<Shot> shots;
  int open_error = 0;
  std::map<unsigned long, int> errors;  ///< By request.
  std::uint32_t abilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;

  int descriptors = 0;
  int mappings = 0;

private:
  /// An `errno`, or 0.
  int answer(unsigned long request, void* argument);
  int dequeue(v4l2_buffer& buffer);

  static constexpr std::uint32_t buffer_bytes = 4096;

  v4l2_pix_format format_{};
  std::vector<Bytes> buffers_;
  std::deque<std::uint32_t> queued_;
  bool streaming_ = false;
};

}  // namespace test
