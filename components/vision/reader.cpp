#include <tactus/text/error.hpp>
#include <tactus/text/time.hpp>

#include "components.hpp"
#include "footage.hpp"
#include "slot.hpp"

namespace tactus::vision {
namespace {

struct FootageReader : Component {
  Output<Image> out{this, "out", "Each frame: bgr8, or for some images mono8, mono16 or bgra8"};

  InputPath file{
      this, "file",
      "A video, a JPEG or PNG image, or a folder of images, which are played in natural order"};
  Property<double> rate{
      this,
      "rate",
      0,
      "Frames per second. With 0, a video keeps its own times and images come at 10 Hz",
      {.unit = "Hz", .min = 0, .max = 1e6, .fixed = true}};
  Property<std::string> start_time{
      this,
      "start_time",
      "0",
      "The time of the first frame, in seconds or as in 2024-03-01T12:00:00.25Z. Set it to line "
      "the frames up with other files",
      {.fixed = true}};
  Property<Duration> latency{this,
                             "latency",
                             {},
                             "How long before its time in the file a frame was exposed. The "
                             "timestamp is that much earlier"};
  Property<bool> decode{
      this,
      "decode",
      true,
      "Turn it off to pass JPEG and PNG files on as they are, such as to record them",
      {.fixed = true}};

  Counter unreadable_frames{this,
                            "unreadable_frames",
                            "Frames and files that were damaged, missing or too large",
                            {.loss = true}};

  Trigger trigger() const override { return Trigger::file_source(); }

  void configure() override {
    if (*rate != 0 && *rate < 1e-3) rate.reject("must be 0, or 0.001 Hz or more");
    out.options().rate = rate;
    try {
      const std::optional<Time> date = text::parse_date_time(*start_time);
      origin_ = date ? *date : text::parse_duration(*start_time);
    } catch (const text::Error& error) {
      start_time.reject(std::string{"must be seconds or a date and time: "} + error.what());
    }
  }

  void start() override {
    const auto report = [this](const std::string& message, std::uint64_t lost_frames) {
      unreadable_frames += lost_frames;
      warn(message);
    };
    footage_ = open_footage(*file, {rate, decode, report});
    if (resume_from_) footage_->seek(*std::exchange(resume_from_, std::nullopt));
    schedule();
  }

  void process() override {
    const Time exposed = saturating_add(due(), -*latency);
    std::string fault;
    try {
      Slot slot{out};
      if (const std::optional<View> compressed = footage_->read(slot.allocator())) {
        out.write(compressed->head, compressed->bytes, exposed);
      } else {
        slot.publish(exposed);
      }
      may_be_sound_ = true;
    } catch (const Unreadable& unreadable) {
      ++unreadable_frames;
      fault = unreadable.what();
    }
    footage_->advance();
    // A run with no frame at all must not look like a success.
    if (!footage_->time() && !may_be_sound_) throw Error(fault + "; no frame could be read");
    if (!fault.empty()) warn(fault + "; it is left out");
    schedule();
  }

  void reset() override {
    const Duration time = saturating_add(now(), -origin_);
    may_be_sound_ = true;
    if (!footage_) {  // A restart.
      resume_from_ = saturating_add(time, Duration{1});
      return;
    }
    footage_->seek(time);
    schedule();
  }

  Time look_back(Time time) override {
    if (!footage_) return no_time;
    const std::optional<Duration> before = footage_->time_before(saturating_add(time, -origin_));
    return before ? saturating_add(origin_, *before) : no_time;
  }

  void stop() override { footage_.reset(); }

private:
  Time due() const { return saturating_add(origin_, footage_->time().value()); }

  void schedule() {
    if (!footage_->time()) {
      set_progress(1);
      return finish();
    }
    set_progress(footage_->progress());
    wake_at(due());
  }

  Time origin_{};
  std::unique_ptr<Footage> footage_;
  std::optional<Duration> resume_from_;
  bool may_be_sound_ = false;  ///< A frame was read, or a seek passed some by.
};

}  // namespace

PackageEntry reader_component() {
  return component<FootageReader>("reader",
                                  "Plays a video, an image or a folder of images: set 'file'");
}

}  // namespace tactus::vision
