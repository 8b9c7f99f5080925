#pragma once

#include <filesystem>

#include "backend.hpp"

namespace tactus::vision {

/// A video being written, with the checks that OpenCV leaves out. Every error names the file.
class VideoFile {
public:
  /// Throws unless `path` can be written, so that a run fails before its first frame.
  static void require_writable(const std::filesystem::path& path);

  /// Every frame must have the size of `first`.
  VideoFile(const std::filesystem::path& path, std::string_view fourcc, double rate,
            const Image& first);

  /// Takes bgr8.
  void write(const View& frame);
  /// Completes the file, and throws unless it then has every frame. Call nothing after it.
  void close();

  std::int64_t frames() const { return frames_; }
  double rate() const { return rate_; }

private:
  std::string path_;
  double rate_;
  Image head_;
  std::unique_ptr<VideoOutput> output_;
  std::int64_t frames_ = 0;
};

}  // namespace tactus::vision
