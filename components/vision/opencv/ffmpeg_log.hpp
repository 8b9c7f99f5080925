#pragma once

#include <string>

namespace tactus::vision {

/// Keeps OpenCV and FFmpeg from printing, in the whole process. With OPENCV_LOG_LEVEL set in the
/// environment, it does nothing.
void capture_video_logs();

/// FFmpeg's first error since the last call, or "". Its decoders log from threads of their own, so
/// there is one such error for all videos.
std::string take_ffmpeg_error();

}  // namespace tactus::vision
