#include <mutex>
#include <set>

#include <opencv2/videoio.hpp>

#include "bridge.hpp"
#include "ffmpeg_log.hpp"

namespace tactus::vision {
namespace {

std::string ffmpeg_reason() {
  const std::string error = take_ffmpeg_error();
  return error.empty() ? "" : " (" + error + ")";
}

/// 0 for what OpenCV gives when it does not know: a negative number, a huge one or NaN.
double known(double claim) { return claim > 0 && claim < 1e12 ? claim : 0; }

class OpenCvVideoInput : public VideoInput {
public:
  explicit OpenCvVideoInput(const std::string& path) : path_(path) {
    // The backend is named, since others would take the path for a pipeline or a pattern.
    if (!plainly("open a video", [&] { return capture_.open(path, cv::CAP_FFMPEG); })) {
      throw Error(path + ": the video is damaged, unfinished or of an unknown codec" +
                  ffmpeg_reason());
    }
    const std::lock_guard lock{paths_mutex};
    open_paths.insert(path);
  }
  OpenCvVideoInput(const OpenCvVideoInput&) = delete;
  OpenCvVideoInput& operator=(const OpenCvVideoInput&) = delete;
  ~OpenCvVideoInput() override {
    const std::lock_guard lock{paths_mutex};
    open_paths.erase(open_paths.find(path_));
  }

  Claims claims() const override {
    return {static_cast<std::uint64_t>(known(capture_.get(cv::CAP_PROP_FRAME_WIDTH))),
            static_cast<std::uint64_t>(known(capture_.get(cv::CAP_PROP_FRAME_HEIGHT))),
            known(capture_.get(cv::CAP_PROP_FPS)),
            static_cast<std::int64_t>(known(capture_.get(cv::CAP_PROP_FRAME_COUNT)))};
  }

  std::optional<Duration> grab() override {
    if (!plainly("read a video", [&] { return capture_.grab(); })) return std::nullopt;
    return from_seconds(known(capture_.get(cv::CAP_PROP_POS_MSEC)) / 1e3);
  }

  void retrieve(const Canvas& to) override {
    const cv::Mat slot = mat_of(to);
    cv::Mat frame = slot;
    if (!plainly<Unreadable>("decode it", [&] { return capture_.retrieve(frame); })) {
      throw Unreadable("it cannot be decoded" + ffmpeg_reason());
    }
    if (frame.size() != slot.size() || frame.type() != slot.type()) {
      throw Unreadable("its size is not that of the video");
    }
    // Some versions of OpenCV turn a rotated video into memory of their own.
    if (frame.data != slot.data) frame.copyTo(slot);
  }

  void jump_near(Duration time) override {
    plainly("seek", [&] { capture_.set(cv::CAP_PROP_POS_MSEC, to_seconds(time) * 1e3); });
    take_ffmpeg_error();  // Decoders complain of the references that a jump leaves out.
  }

  std::string take_complaint() override {
    const std::string error = take_ffmpeg_error();
    const std::lock_guard lock{paths_mutex};
    const bool alone = open_paths.count(path_) == open_paths.size();
    return error.empty() || alone ? error : error + ", in this or another open video";
  }

private:
  static inline std::mutex paths_mutex;
  static inline std::multiset<std::string> open_paths;

  std::string path_;
  cv::VideoCapture capture_;
};

class OpenCvVideoOutput : public VideoOutput {
public:
  OpenCvVideoOutput(const std::string& path, std::string_view code, double rate,
                    const Image& frame) {
    const int fourcc = cv::VideoWriter::fourcc(code[0], code[1], code[2], code[3]);
    const cv::Size size{static_cast<int>(frame.width), static_cast<int>(frame.height)};
    if (!plainly("create a video",
                 [&] { return writer_.open(path, cv::CAP_FFMPEG, fourcc, rate, size); })) {
      throw Error(path + ": the encoder refuses " + size_text(frame.width, frame.height) +
                  " at this rate" + ffmpeg_reason() + "; try another 'codec' or 'rate'");
    }
  }

  void write(const View& frame) override {
    plainly("write a frame", [&] { writer_.write(mat_of(frame)); });
  }

private:
  cv::VideoWriter writer_;
};

class OpenCvVideoLibrary : public VideoLibrary {
public:
  OpenCvVideoLibrary() { capture_video_logs(); }

  std::unique_ptr<VideoInput> open(const std::string& path) const override {
    return std::make_unique<OpenCvVideoInput>(path);
  }
  std::unique_ptr<VideoOutput> create(const std::string& path, std::string_view fourcc, double rate,
                                      const Image& frame) const override {
    return std::make_unique<OpenCvVideoOutput>(path, fourcc, rate, frame);
  }
};

}  // namespace
}  // namespace tactus::vision

const tactus::vision::VideoLibrary* tactus_vision_video_library() {
  static const tactus::vision::OpenCvVideoLibrary library;
  return &library;
}
