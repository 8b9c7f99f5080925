#include "fake_camera.hpp"

namespace test {

int FakeCamera::open(const std::string& /*path*/) {
  errno = open_error;
  if (open_error != 0) return -1;
  ++descriptors;
  format_.width = 4;
  format_.height = 2;
  return 42;
}

void FakeCamera::close(int /*descriptor*/) {
  --descriptors;
  streaming_ = false;
  queued_.clear();
  buffers_.clear();
}

bool FakeCamera::ioctl(int /*descriptor*/, unsigned long request, void* argument) {
  errno = errors.contains(request) ? errors[request] : answer(request, argument);
  return errno == 0;
}

void* FakeCamera::map(int /*descriptor*/, std::size_t /*length*/, std::size_t offset) {
  ++mappings;
  return buffers_.at(offset / buffer_bytes).data();
}

int FakeCamera::answer(unsigned long request, void* argument) {
  auto* buffer = static_cast<v4l2_buffer*>(argument);
  switch (request) {
    case VIDIOC_QUERYCAP: {
      auto& capability = *static_cast<v4l2_capability*>(argument);
      capability.capabilities = V4L2_CAP_DEVICE_CAPS | V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
      capability.device_caps = abilities;
      return 0;
    }
    case VIDIOC_ENUM_FMT: {
      constexpr std::array formats{V4L2_PIX_FMT_H264, V4L2_PIX_FMT_YUYV, V4L2_PIX_FMT_MJPEG};
      auto& entry = *static_cast<v4l2_fmtdesc*>(argument);
      if (entry.type != V4L2_BUF_TYPE_VIDEO_CAPTURE || entry.index >= formats.size()) return EINVAL;
      entry.pixelformat = formats[entry.index];
      return 0;
    }
    case VIDIOC_S_FMT:
      if (!buffers_.empty()) return EBUSY;
      format_ = static_cast<v4l2_format*>(argument)->fmt.pix;
      format_.width = format_.width > 4 ? 8 : 4;
      format_.height = format_.width / 2;
      format_.bytesperline = format_.pixelformat == V4L2_PIX_FMT_YUYV ? format_.width * 2 + 4 : 0;
      [[fallthrough]];
    case VIDIOC_G_FMT: static_cast<v4l2_format*>(argument)->fmt.pix = format_; return 0;
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM: {
      v4l2_captureparm& capture = static_cast<v4l2_streamparm*>(argument)->parm.capture;
      capture.capability = V4L2_CAP_TIMEPERFRAME;
      capture.timeperframe = {1, format_.pixelformat == V4L2_PIX_FMT_YUYV ? 10U : 30U};
      return 0;
    }
    case VIDIOC_REQBUFS:
      static_cast<v4l2_requestbuffers*>(argument)->count = 3;
      buffers_.assign(3, Bytes(buffer_bytes));
      return 0;
    case VIDIOC_QUERYBUF:
      buffer->length = buffer_bytes;
      buffer->m.offset = buffer->index * buffer_bytes;
      return buffer->index < buffers_.size() ? 0 : EINVAL;
    case VIDIOC_QBUF:
      if (buffer->memory != V4L2_MEMORY_MMAP || std::ranges::count(queued_, buffer->index) != 0) {
        return EINVAL;
      }
      std::ranges::fill(buffers_.at(buffer->index), 0);  // It is the driver's again.
      queued_.push_back(buffer->index);
      return 0;
    case VIDIOC_STREAMON: streaming_ = true; return queued_.empty() ? EINVAL : 0;
    case VIDIOC_DQBUF: return dequeue(*buffer);
    default: return ENOTTY;
  }
}

int FakeCamera::dequeue(v4l2_buffer& buffer) {
  if (!streaming_) return EINVAL;
  if (shots.empty() || queued_.empty()) return EAGAIN;
  const Shot& shot = shots.front();
  buffer.index = queued_.front();
  buffer.bytesused = static_cast<std::uint32_t>(shot.bytes.size());
  buffer.sequence = shot.sequence;
  buffer.flags = shot.flags;
  buffer.timestamp = shot.stamp;
  std::ranges::copy(shot.bytes, buffers_[buffer.index].begin());
  queued_.pop_front();
  shots.pop_front();
  return 0;
}

}  // namespace test
