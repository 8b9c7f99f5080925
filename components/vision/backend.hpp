#pragma once

#include <memory>
#include <optional>

#include <tactus/time.hpp>

#include "calibration.hpp"
#include "image.hpp"

// OpenCV brings hundreds of libraries with it, and every program loads every package. So what needs
// OpenCV lives in two modules beside the package, which are loaded when a component first asks.
// They take checked images only, and throw `Error` and nothing of OpenCV's.
namespace tactus::vision {

enum class Interpolation : std::uint8_t { automatic, nearest, linear, cubic };

/// The values that stand for black and for white.
struct Levels {
  double black = 0;
  double white = 1;
};

/// Writes straight into the canvas, and keeps what scratch space it needs. For one thread.
class Processor {
public:
  virtual ~Processor() = default;

  virtual void resize(const View& from, const Canvas& to, Interpolation interpolation) = 0;
  /// To any uncompressed format but YUV and Bayer. `levels` are those of a deep source.
  virtual void convert(const View& from, const Canvas& to, std::optional<Levels> levels) = 0;
  /// Prepares `undistort` for images of the calibration's size.
  virtual void set_lens(const Calibration& calibration) = 0;
  virtual void undistort(const View& from, const Canvas& to, Interpolation interpolation) = 0;
};

class VideoInput {
public:
  /// What the file says of itself. It may be wrong.
  struct Claims {
    std::uint64_t width = 0;
    std::uint64_t height = 0;
    double rate = 0;
    std::int64_t frames = 0;
  };

  virtual ~VideoInput() = default;

  virtual Claims claims() const = 0;
  /// Decodes the next frame and gives its time. Nothing at the end, or for a damaged frame.
  virtual std::optional<Duration> grab() = 0;
  /// The grabbed frame, as bgr8. Throws `Unreadable`.
  virtual void retrieve(const Canvas& to) = 0;
  /// Lands near `time`, on either side of it.
  virtual void jump_near(Duration time) = 0;
  /// What the decoder has complained of since the last call, if anything.
  virtual std::string take_complaint() = 0;
};

/// The file is complete once this is destroyed. OpenCV tells of no failure to write.
class VideoOutput {
public:
  virtual ~VideoOutput() = default;
  /// bgr8, of the size that the file was created with.
  virtual void write(const View& frame) = 0;
};

/// Paths must be absolute, so that none is taken for a URL.
class VideoLibrary {
public:
  virtual ~VideoLibrary() = default;

  virtual std::unique_ptr<VideoInput> open(const std::string& path) const = 0;
  virtual std::unique_ptr<VideoOutput> create(const std::string& path, std::string_view fourcc,
                                              double rate, const Image& frame) const = 0;
};

/// Each throws if its module cannot be loaded.
std::unique_ptr<Processor> make_processor();
const VideoLibrary& video_library();

}  // namespace tactus::vision

// What the modules export.
extern "C" {
[[gnu::visibility("default")]] tactus::vision::Processor* tactus_vision_new_processor();
[[gnu::visibility("default")]] const tactus::vision::VideoLibrary* tactus_vision_video_library();
}
