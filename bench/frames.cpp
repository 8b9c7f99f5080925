#include <tactus/sdk.hpp>

namespace {

struct Frames : tactus::Component {
  Output<tactus::Bytes> out{this, "out"};
  Property<int> size{
      this, "size", 1'000'000, "Of one sample", {.unit = "B", .min = 0, .fixed = true}};
  Property<double> rate{this, "rate", 100, "0 for no pause", {.unit = "Hz", .min = 0}};
  Property<int> count{this, "count", 0, "0 for no end", {.min = 0}};
  int written = 0;

  Trigger trigger() const override { return Trigger::at_rate(rate); }

  void process() override {
    auto frame = out.borrow(static_cast<std::size_t>(*size));
    std::memset(frame.element_data(), written, frame.element_count());
    frame.publish();
    if (++written == count) finish();
  }
};

}  // namespace

TACTUS_PACKAGE("bench", tactus::component<Frames>("frames", "Writes samples of a set size"))
