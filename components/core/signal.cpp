#include "components.hpp"
#include "waveform.hpp"

namespace tactus::core {
namespace {

constexpr double default_rate = 100;
constexpr double lowest_rate = 1e-6;

class Signal : public Component {
public:
  Output<double> out{this, "out", "offset + amplitude * shape"};

  Choice<Shape> shape{
      this,
      "shape",
      {"sine", "square", "triangle", "sawtooth", "ramp", "counter", "constant", "step", "noise"},
      "sine, square, triangle and sawtooth swing between -1 and 1. ramp rises from 0 by 1 each "
      "period, counter is the sample's index, constant is 1, and step goes from 0 to 1 after one "
      "period. noise is Gaussian with a standard deviation of 1, and follows the run's seed"};
  Property<double> rate{this,
                        "rate",
                        default_rate,
                        "Samples per second. 0 Hz sends as fast as it can, with the values that "
                        "100 Hz would give",
                        {.unit = "Hz", .min = 0, .max = 1e9}};
  Property<std::uint64_t> count{this, "count", 0, "Samples to send; 0 for no end"};
  Property<double> frequency{
      this, "frequency", 1, "Periods per second", {.unit = "Hz", .min = 0, .max = 1e9}};
  Property<double> amplitude{this, "amplitude", 1, "Factor applied to the shape"};
  Property<double> offset{this, "offset", 0, "Added to each sample"};
  Property<double> phase{
      this, "phase", 0, "How far into its period the shape starts", {.unit = "rad"}};

  Action restart{this, "restart", "Go back to the first sample", [this] { reset(); }};

  void configure() override {
    check_rate();
    out.options().rate = rate;
  }
  void changed(const PropertyBase& /*property*/) override { check_rate(); }
  Trigger trigger() const override { return Trigger::at_rate(rate); }

  void start() override { seed_ = seed(); }
  void reset() override { index_ = 0; }

  void process() override {
    if (!done()) {
      const Waveform wave{shape, rate > 0 ? *rate : default_rate, frequency, phase, seed_};
      out.write(offset + amplitude * wave.at(index_++));
    }
    if (count != 0) report_progress();
    if (done()) finish();
  }

private:
  bool done() const { return count != 0 && index_ >= count; }

  void check_rate() const {
    if (rate > 0 && rate < lowest_rate) rate.reject("must be 0 Hz, or at least 0.000001 Hz");
  }

  void report_progress() {
    set_progress(done() ? 1 : static_cast<double>(index_) / static_cast<double>(*count));
  }

  std::uint64_t seed_ = 0;
  std::uint64_t index_ = 0;
};

}  // namespace

PackageEntry signal_component() {
  return component<Signal>("signal",
                           "Generates a test signal. A value depends on the sample's index and the "
                           "properties, never on the clock");
}

}  // namespace tactus::core
