#include "video_footage.hpp"

#include <fmt/core.h>

#include <tactus/text/time.hpp>

#include "backend.hpp"

namespace tactus::vision {
namespace {

using namespace std::chrono_literals;

/// OpenCV gives the same answer for a damaged frame and for the end: only trying on tells which.
constexpr std::int64_t longest_damaged_run = 1000;
constexpr double fallback_video_rate = 25;

class VideoFootage : public Footage {
public:
  VideoFootage(std::string file, Container container, FootageOptions options)
      : file_(std::move(file)), container_(container), options_(std::move(options)) {
    rewind();
    if (!time_) throw Error(file_ + ": no frame of the video can be decoded");
  }

  std::optional<Duration> time() const override { return time_; }

  std::optional<View> read(const Allocate& allocate) override {
    try {
      input_->retrieve(allocate(head_));
      return std::nullopt;
    } catch (const Unreadable& fault) {
      throw Unreadable(fmt::format("{}: the frame at {} s: {}", file_,
                                   text::format_seconds(own_time_), fault.what()));
    }
  }

  void advance() override {
    const Duration before = own_time_;
    const std::int64_t damaged = grab();
    const std::string complaint = input_->take_complaint();
    if (!time_) return judge_end();
    if (damaged > 0) {
      options_.report(fmt::format("{}: {} frames after {} s cannot be decoded", file_, damaged,
                                  text::format_seconds(before)),
                      damaged);
    } else if (!complaint.empty()) {
      options_.report(fmt::format("{}: frames near {} s may be damaged: {}", file_,
                                  text::format_seconds(own_time_), complaint),
                      0);
    }
  }

  void seek(Duration time) override {
    approach(time);
    while (time_ && *time_ < time) grab();
  }

  std::optional<Duration> time_before(Duration time) const override {
    if (options_.rate > 0) {
      const std::int64_t count = frames_before(time, options_.rate, number_ + 2);
      if (count == 0) return std::nullopt;
      if (count <= number_ + 1) return frame_time(count - 1, options_.rate);
    }
    VideoFootage probe{file_, container_, {.rate = options_.rate, .report = [](auto&&...) {}}};
    std::optional<Duration> last;
    for (probe.approach(time); probe.time_ && *probe.time_ < time; probe.grab()) last = probe.time_;
    return last;
  }

  double progress() const override {
    if (claims_.frames == 0) return 0;
    return std::min(to_seconds(own_time_) * claims_.rate / static_cast<double>(claims_.frames),
                    1.0);
  }

private:
  void rewind() {
    input_ = video_library().open(file_);
    claims_ = input_->claims();
    if (claims_.rate < 1e-3) claims_.rate = fallback_video_rate;
    try {
      head_ = packed(claims_.width, claims_.height, PixelFormat::bgr8);
    } catch (const Unreadable& fault) {
      throw Error(file_ + ": " + fault.what());
    }
    number_ = -1;
    jumped_ = false;
    time_.reset();
    if (const std::int64_t damaged = grab(); damaged > 0) {
      options_.report(fmt::format("{}: its first {} frames cannot be decoded", file_, damaged),
                      damaged);
    }
  }

  /// Moves to the next frame that can be decoded, and returns how many before it cannot.
  std::int64_t grab() {
    const bool follows = std::exchange(time_, std::nullopt).has_value();
    const std::int64_t tries =
        std::clamp<std::int64_t>(claims_.frames - number_, 2, longest_damaged_run);
    for (std::int64_t damaged = 0; damaged < tries; ++damaged) {
      const std::optional<Duration> stamp = input_->grab();
      if (!stamp) continue;
      number_ += damaged + 1;
      if (!first_stamp_) first_stamp_ = *stamp - frame_time(damaged, claims_.rate);
      // OpenCV has no time for the last few frames of a reordered stream: they follow at the rate.
      const Duration own = *stamp - *first_stamp_;
      own_time_ =
          !follows || own > own_time_ ? own : own_time_ + frame_time(damaged + 1, claims_.rate);
      time_ = options_.rate > 0 ? frame_time(number_, options_.rate) : own_time_;
      return damaged;
    }
    return 0;
  }

  /// To a frame before `time`, or to the first. A jump is inexact and loses count of the frames, so
  /// its landing is checked, and footage that is timed by `rate` never jumps.
  void approach(Duration time) {
    const auto is_before = [&] { return time_ && *time_ < time; };
    if (is_before() && (options_.rate > 0 || time - *time_ < 2s)) return;
    const Duration aim = std::min(time, frame_time(claims_.frames, claims_.rate));
    for (Duration margin = 250ms; options_.rate == 0 && margin < aim; margin *= 4) {
      input_->jump_near(aim - margin);
      jumped_ = true;
      number_ = -1;
      time_.reset();
      grab();
      // A time of 0 this far in is OpenCV's word for a frame that has none.
      if (is_before() && own_time_ > 0s) return;
    }
    if (jumped_ || number_ > 0 || !time_) rewind();
  }

  /// Reports the frames that the file announced and did not have.
  void judge_end() {
    const bool counted = container_ == Container::indexed && !jumped_;
    const std::int64_t seen =
        counted ? number_ + 1 : std::llround(to_seconds(own_time_) * claims_.rate) + 1;
    // A length may be that of the sound track, which is often a little longer.
    const double slack = counted ? 0 : claims_.rate;
    if (const std::int64_t missing = claims_.frames - seen; static_cast<double>(missing) > slack) {
      options_.report(
          fmt::format("{}: {} of the {} frames that it announces are missing; the last is at {} s. "
                      "It is damaged, cut short or trimmed",
                      file_, missing, claims_.frames, text::format_seconds(own_time_)),
          missing);
    }
  }

  std::string file_;
  Container container_;
  FootageOptions options_;
  std::unique_ptr<VideoInput> input_;
  VideoInput::Claims claims_;
  Image head_;
  std::optional<Duration> time_;
  std::optional<Duration> first_stamp_;  ///< Not 0 in every container.
  Duration own_time_{};                  ///< Of the last frame grabbed, by the video's clock.
  std::int64_t number_ = -1;             ///< Of that frame, unless there was a jump.
  bool jumped_ = false;
};

}  // namespace

std::unique_ptr<Footage> open_video(const std::string& file, Container container,
                                    const FootageOptions& options) {
  return std::make_unique<VideoFootage>(file, container, options);
}

}  // namespace tactus::vision
