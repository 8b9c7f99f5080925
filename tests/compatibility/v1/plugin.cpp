// A package as written against version 1 of the SDK.

#include <tactus/sdk.hpp>

namespace {

using namespace std::chrono_literals;

struct Tyre {
  using Element = float;
  double pressure = tactus::unknown;
  std::int32_t wheel = -1;

  static void describe(tactus::Fields<Tyre>& f) {
    f.name("kept.tyre").add("pressure", &Tyre::pressure, "Pa").add("wheel", &Tyre::wheel);
    f.elements("tread", "mm");
  }
};

struct Sensor : tactus::Component {
  enum class Side : std::uint8_t { left, right };

  Output<Tyre> out{this, "out", "Each reading", {.max_elements = 2}};
  Output<tactus::Image> picture{this, "picture"};
  Property<double> rate{this, "rate", 5, "Of readings", {.unit = "Hz", .min = 0}};
  Choice<Side> side{this, "side", {"left", "right"}};
  Counter sent{this, "sent"};
  Action pump{this, "pump", "Adds a bar", [this] { pressure += 1e5; }};
  double pressure = 2e5;

  Trigger trigger() const override { return Trigger::at_rate(rate); }
  void process() override {
    const std::array tread{7.5F, 8.0F};
    out.write({pressure -= 100, side == Side::left ? 0 : 1}, tread);
    auto image = picture.borrow(4);
    *image = {.width = 2, .height = 2, .stride = 2};
    std::ranges::fill(image.elements(), static_cast<std::uint8_t>(*sent));
    image.publish(timestamp() - 1ms);
    ++sent;
  }
};

struct Leak : tactus::Component {
  Input<Tyre> in{this, "in"};
  Output<double> out{this, "out"};
  Property<Duration> over{this, "over", 1s};
  tactus::Sample<Tyre> first;

  void configure() override {
    if (*over <= 0s) over.reject("must be above 0");
  }
  void process() override {
    if (!first) first = in.keep();
    out.write_all(in.read_all(), [this](const Tyre& tyre) {
      return (first->pressure - tyre.pressure) / tactus::to_seconds(over);
    });
  }
  void reset() override { first = {}; }
};

}  // namespace

TACTUS_PACKAGE("kept", tactus::component<Sensor>("sensor", "Reads a tyre"),
               tactus::component<Leak>("leak", "How much it has lost"))
