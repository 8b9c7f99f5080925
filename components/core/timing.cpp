#include <boost/circular_buffer.hpp>

#include <tactus/text/strings.hpp>

#include "components.hpp"
#include "field_path.hpp"

namespace tactus::core {
namespace {

using namespace std::chrono_literals;

class Delay : public Component {
public:
  Input<Any> in{this, "in", "Samples of any type"};
  Output<Any> out{this, "out", "The same samples with the same timestamps, later", {.like = &in}};

  Property<Duration> delay{
      this, "delay", 100ms, "How long each sample is held", {.min = 0, .max = 86'400}};
  Property<std::size_t> max_samples{this,
                                    "max_samples",
                                    100'000,
                                    "The most samples to hold. Past it, the oldest leaves early",
                                    {.min = 1, .max = 1e7}};
  Property<std::size_t> max_bytes{this,
                                  "max_bytes",
                                  std::size_t{1} << 30,
                                  "The most data to hold. Past it, the oldest sample leaves early",
                                  {.min = 1}};

  Action flush{this, "flush", "Send all that is held now", [this] { drain(); }};
  Counter early{this, "early", "Samples sent early because of max_samples or max_bytes"};
  Counter flushed{
      this, "flushed", "Samples discarded by a seek, a loop or an error", {.loss = true}};

  void process() override {
    if (in.arrived()) hold(in.keep());
    send_what_is_due();
  }

  void changed(const PropertyBase& /*property*/) override { send_what_is_due(); }

  void drain() override {
    while (!held_.empty()) send_oldest();
    wake_at(forever);
  }

  void reset() override {
    flushed += held_.size();
    held_.clear();
    bytes_ = 0;
  }
  void stop() override { reset(); }

private:
  void hold(Sample<Any> sample) {
    if (held_.full()) held_.set_capacity(2 * held_.capacity());
    bytes_ += bytes_of(sample);
    held_.push_back(std::move(sample));
  }

  void send_what_is_due() {
    const Time time = now();
    while (!held_.empty() && next_due() <= time) send_oldest();
    while (held_.size() > max_samples || bytes_ > max_bytes) {
      if (*early == 0) warn("samples leave early; raise max_samples or max_bytes");
      ++early;
      send_oldest();
    }
    wake_at(next_due());
  }

  Time next_due() const {
    return held_.empty() ? forever : saturating_add(held_.front().issued(), delay);
  }

  void send_oldest() {
    out.forward(held_.front());
    bytes_ -= bytes_of(held_.front());
    held_.pop_front();
  }

  std::size_t bytes_of(const Sample<Any>& sample) const {
    return in.type()->size() + sample.element_count() * in.type()->element_size();
  }

  boost::circular_buffer<Sample<Any>> held_{64};  // Unlike a deque, it stops allocating.
  std::size_t bytes_ = 0;
};

struct Shift : Component {
  Input<Any> in{this, "in", "Samples of any type"};
  Output<Any> out{this, "out", "The same samples with other timestamps, at once", {.like = &in}};
  Property<Duration> by{
      this, "by", {}, "Added to each timestamp. For a sensor that stamps 50 ms late, use -50 ms"};

  void process() override { out.forward(in, saturating_add(in.timestamp(), by)); }
};

class Clock : public Component {
public:
  Input<Any> in{this, "in", "Samples that tell the time"};
  Property<std::string> field{this,
                              "field",
                              {},
                              "The field that holds the time, such as a GNSS fix's utc. By default "
                              "the sample's timestamp is used",
                              {.fixed = true}};
  Counter without_time{this, "without_time", "Samples whose field held no time"};

  void resolve() override {
    if (field->empty()) return;
    path_ = find_field(*in.type(), field, field.name());
    if (!path_->is_single() || path_->field.kind != Kind::time) {
      field.reject("names " + text::quoted(*field) + ", which is not a time");
    }
  }

  void process() override {
    const Time time = path_ ? time_in_field() : in.timestamp();
    if (time == no_time) {
      ++without_time;
    } else {
      set_clock(time);
    }
  }

private:
  Time time_in_field() const {
    Time time = no_time;
    if (const auto* start = static_cast<const std::byte*>(path_->start_in(in.abi()))) {
      std::memcpy(&time, start + path_->field.offset, sizeof time);
    }
    return time;
  }

  std::optional<FieldPath> path_;
};

}  // namespace

PackageEntry delay_component() {
  return component<Delay>("delay",
                          "Holds each sample back and keeps its timestamp, as a slow sensor or "
                          "link does. To change timestamps, use core.shift");
}

PackageEntry shift_component() {
  return component<Shift>("shift",
                          "Moves timestamps, to correct a known latency or clock offset. To hold "
                          "samples back, use core.delay");
}

PackageEntry clock_component() {
  return component<Clock>("clock",
                          "Steers the clock of a live run by a stream. Name this component in the "
                          "diagram's 'clock:'");
}

}  // namespace tactus::core
