#include "ffmpeg_log.hpp"

#include <array>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <utility>

#include <dlfcn.h>
#include <opencv2/core/utils/logger.hpp>

namespace tactus::vision {
namespace {

constexpr int ffmpeg_error_level = 16;

std::mutex first_error_mutex;
std::array<char, 200> first_error{};

void note_ffmpeg_message(void* /*context*/, int level, const char* format, va_list arguments) {
  if (level > ffmpeg_error_level) return;
  const std::lock_guard lock{first_error_mutex};
  if (first_error[0] == '\0') {
    std::vsnprintf(first_error.data(), first_error.size(), format, arguments);
  }
}

}  // namespace

void capture_video_logs() {
  if (std::getenv("OPENCV_LOG_LEVEL") != nullptr) return;
  cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
  // Looked up, so that it is the FFmpeg that OpenCV has brought, whichever version that is.
  using SetCallback = void(decltype(note_ffmpeg_message)*);
  if (void* set_callback = dlsym(RTLD_DEFAULT, "av_log_set_callback")) {
    reinterpret_cast<SetCallback*>(set_callback)(note_ffmpeg_message);
  }
}

std::string take_ffmpeg_error() {
  const std::lock_guard lock{first_error_mutex};
  std::string text = std::exchange(first_error, {}).data();
  return text.erase(text.find_last_not_of(". \n") + 1);
}

}  // namespace tactus::vision
