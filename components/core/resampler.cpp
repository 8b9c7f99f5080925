#include <tactus/text/time.hpp>

#include "components.hpp"
#include "interpolator.hpp"
#include "time_grid.hpp"

namespace tactus::core {
namespace {

using namespace std::chrono_literals;

/// Inputs drive both methods, because the grid lies in the samples' time, which a periodic trigger
/// knows nothing of: late data would be stamped wrongly. Interpolation has to wait for the next
/// sample anyway. Holding need not, so between samples a timer keeps the output flowing.
class Resampler : public Component {
public:
  enum class Method { hold, interpolate };

  Input<Any> in{this, "in", "Samples of any type, in the order of their timestamps"};
  Output<Any> out{this,
                  "out",
                  "Samples whose timestamps are multiples of 1 / rate, so that resamplers of one "
                  "rate match exactly",
                  {.like = &in}};

  Property<double> rate{
      this,
      "rate",
      100,
      "Samples per second on the output",
      {.unit = "Hz", .min = TimeGrid::min_rate, .max = TimeGrid::max_rate, .fixed = true}};
  Choice<Method> method{
      this,
      "method",
      {"hold", "interpolate"},
      "hold repeats the latest sample, without waiting for the next. interpolate waits for it, and "
      "joins real numbers by a straight line: angles and quaternions the short way round, and NaN "
      "where either end is NaN. It holds all other fields, and elements whose number or id differs",
      {.fixed = true}};
  Property<Duration> max_gap{this,
                             "max_gap",
                             2s,
                             "The longest time for which a sample is held, or across which two are "
                             "joined. At most a million periods",
                             {.min = 0, .max = 86'400, .fixed = true}};

  Counter gaps{this, "gaps", "Times that the input paused for longer than max_gap"};
  Counter out_of_order{this,
                       "out_of_order",
                       "Samples dropped for being older than the one before. If two in a row are "
                       "older by more than max_gap, the output goes on from the second",
                       {.loss = true}};

  void configure() override {
    // The most that one sample can cause, and so the bound on the work for a wild timestamp.
    const double burst = rate * to_seconds(max_gap);
    if (burst > 1e6) max_gap.reject("spans more than a million periods; lower it or the rate");
    if (method == Method::interpolate && burst > 64) {
      out.options().buffer = static_cast<std::size_t>(std::min(burst + 1, 4096.0));
    }
    out.options().rate = rate;
    grid_ = TimeGrid{rate};
  }

  void resolve() override {
    if (method == Method::interpolate) interpolator_ = Interpolator{*in.type()};
  }

  void process() override {
    if (in.arrived()) {
      take(in.timestamp());
    } else if (can_hold()) {
      hold();
    }
    // A time-out, so that nothing is made up past the end of the data.
    if (method == Method::hold) time_out_at(can_hold() ? hold_time() : forever);
  }

  void reset() override {
    last_ = {};
    far_back_ = false;
  }
  void stop() override { reset(); }

private:
  void take(Time time) {
    if (last_ && time < last_.timestamp() && !confirms_jump_back(time)) {
      ++out_of_order;
      return;
    }
    far_back_ = false;
    const bool continues = last_ && time >= last_.timestamp();
    if (continues) fill_up_to(time);
    if (!continues || next_ < time) next_ = grid_.at_or_after(time);
    last_ = in.keep();
    if (next_ == time) hold();
  }

  /// One stray timestamp must neither turn the output back nor, if it lay far ahead, block all
  /// samples that follow.
  bool confirms_jump_back(Time time) {
    const bool far_back = distance(time, last_.timestamp()) > *max_gap;
    return std::exchange(far_back_, far_back) && far_back;
  }

  void fill_up_to(Time time) {
    const Duration gap = distance(last_.timestamp(), time);
    if (gap > *max_gap) {
      note_gap(gap);
      if (method == Method::interpolate) return;
    }
    while (next_ < time && can_hold()) {
      if (interpolator_.has_work()) {
        interpolate(gap);
      } else {
        hold();
      }
    }
  }

  void note_gap(Duration gap) {
    ++gaps;
    if (*gaps > 1) return;
    warn("the input paused for " + text::format_duration(gap) +
         ", so the output has a gap; raise max_gap to bridge it");
  }

  bool can_hold() const {
    return last_ && next_ != forever && distance(last_.timestamp(), next_) <= *max_gap;
  }

  /// When a sample stamped `next_` would be overdue, if it took as long to come as the last one.
  Time hold_time() const {
    const Duration patience = std::min<Duration>(grid_.period() / 2, 100ms);
    return saturating_add(last_.issued(), distance(last_.timestamp(), next_) + patience);
  }

  void hold() {
    out.forward(last_, next_);
    next_ = grid_.after(next_);
  }

  void interpolate(Duration gap) {
    const double fraction = static_cast<double>(distance(last_.timestamp(), next_).count()) /
                            static_cast<double>(gap.count());
    Draft<Any> draft = out.borrow(last_.element_count());
    interpolator_.between(last_.abi(), in.abi(), fraction, draft.data(), draft.element_data());
    draft.publish(next_);
    next_ = grid_.after(next_);
  }

  TimeGrid grid_;
  Interpolator interpolator_;
  Sample<Any> last_;
  Time next_{};            ///< The first point of the grid that is still to be written.
  bool far_back_ = false;  ///< The previous sample was more than `max_gap` older than `last_`.
};

}  // namespace

PackageEntry resampler_component() {
  return component<Resampler>(
      "resampler", "Turns a stream into one of a steady rate, by holding or interpolating");
}

}  // namespace tactus::core
