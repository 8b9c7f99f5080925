#include <cstdio>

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

/// Sends a sample each time that the last has come back, and prints the median wait in µs.
struct Ping : tactus::Component {
  using Clock = std::chrono::steady_clock;

  Input<double> in{this, "in"};
  Output<double> out{this, "out"};
  std::vector<Clock::duration> waits;
  Clock::time_point sent;

  Trigger trigger() const override { return Trigger::any().as_source(); }
  void start() override { wake_at(now()); }

  void process() override {
    if (in.arrived()) waits.push_back(Clock::now() - sent);
    sent = Clock::now();
    out.write(0);
  }

  void stop() override {
    std::ranges::sort(waits);
    std::printf("%f\n", 1e6 * tactus::to_seconds(waits.at(waits.size() / 2)));
  }
};

/// Prints the machine's monotonic time, which all its processes share, beside the diagram's.
struct Stamp : tactus::Component {
  Trigger trigger() const override { return Trigger::at_rate(20); }

  void process() override {
    const auto machine = [] { return std::chrono::steady_clock::now().time_since_epoch(); };
    const Time before = machine();
    const Time diagram = now();
    const Time after = machine();
    if (after - before > std::chrono::microseconds{10} && !first) return;  // It was interrupted.
    first = false;
    std::printf("%s %ld %ld\n", name().c_str(), after.count(), diagram.count());
    std::fflush(stdout);
  }

  bool first = true;
};

}  // namespace

TACTUS_PACKAGE("bench", tactus::component<Frames>("frames", "Writes samples of a set size"),
               tactus::component<Ping>("ping", "Measures a round trip"),
               tactus::component<Stamp>("stamp", "Shows how far clocks are apart"))
