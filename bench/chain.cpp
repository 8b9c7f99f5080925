// Tactus's side of the races: the workload as a package, written as anyone's would be.

#include <dlfcn.h>

#include <tactus/sdk.hpp>

#include "workload.hpp"

namespace bench {

inline void describe(tactus::Fields<Message>& f) {
  f.name("chain.message").add("index", &Message::index).add("sent", &Message::sent);
  f.add("total", &Message::total).add("filling", &Message::filling);
}

namespace {

struct Source : tactus::Component {
  Output<Message> out{this, "out"};
  Property<double> rate{this, "rate", 0, "0 for no pause", {.unit = "Hz", .min = 0}};
  Property<double> seconds{this, "seconds", 1, "How long it sends, unless there is a count"};
  Property<std::uint64_t> count{this, "count", 0, "How many it sends"};
  Feed feed{0, false};

  Trigger trigger() const override { return Trigger::at_rate(rate); }
  void start() override { feed = {seconds, rate > 0, count}; }
  void process() override {
    out.write(feed.next());
    if (feed.done()) finish();
  }
};

struct Stage : tactus::Component {
  Input<Message> in{this, "in"};
  Output<Message> out{this, "out"};

  void process() override { out.write(*in); }
};

struct Sink : tactus::Component {
  Input<Message> in{this, "in"};
  Property<bool> paced{this, "paced", false, "Whether to measure latency"};
  Tally tally{false};

  void start() override { tally = Tally{paced}; }
  void process() override { tally.take(*in); }
};

struct BatchSource : tactus::Component {
  Output<Message> out{this, "out"};
  Property<double> seconds{this, "seconds", 1, "How long it sends"};
  Property<std::uint64_t> batch{this, "batch", 32, "How many it sends in one call"};
  Feed feed{0, false};
  std::vector<Message> block;

  Trigger trigger() const override { return Trigger::at_rate(0); }
  void start() override { feed = {seconds, false}; }
  void process() override {
    for (block.clear(); block.size() < batch && !feed.done();) block.push_back(feed.next());
    out.write_all(block);
    if (feed.done()) finish();
  }
};

struct BatchStage : Stage {
  void process() override {
    out.write_all(in.read_all(), [](const Message& message) { return message; });
  }
};

struct BatchSink : Sink {
  void process() override {
    for (const auto sample : in.read_all()) tally.take(*sample);
  }
};

/// Prints how late its ticks were.
struct Ticker : tactus::Component {
  Property<std::uint64_t> count{this, "count", 1000, "Of ticks"};
  std::vector<std::int64_t> late;

  Trigger trigger() const override { return Trigger::at_rate(1000); }
  void start() override { late.reserve(count); }
  void process() override {
    late.push_back((now() - timestamp()).count());
    if (late.size() < count) return;
    std::printf("{\"p50\": %f, \"p99\": %f}\n", percentile_us(late, 0.5),
                percentile_us(late, 0.99));
    finish();
  }
};

constexpr std::uint64_t frames = 1000;

/// Each frame's first pixels hold their own address, which a copy would give away.
struct Camera : tactus::Component {
  static constexpr std::uint32_t width = 3000;
  static constexpr std::uint32_t height = 2000;

  Output<tactus::Image> out{this, "out", "", {.max_elements = std::size_t{width} * height}};
  std::uint64_t sent = 0;

  Trigger trigger() const override { return Trigger::at_rate(1000); }
  void process() override {
    auto image = out.borrow(std::size_t{width} * height);
    *image = {.width = width, .height = height, .stride = width};
    *static_cast<void**>(image.element_data()) = image.element_data();
    image.publish();
    if (++sent == frames + 100) finish();  // The end of a run allocates, so it comes a bit later.
  }
};

/// Counts from its tenth frame on. It needs `allocations.so` to be preloaded.
struct Viewer : tactus::Component {
  Input<tactus::Image> in{this, "in"};
  std::uint64_t (*allocations)() = nullptr;
  std::uint64_t before = 0;
  std::uint64_t during = 0;
  std::uint64_t copies = 0;

  void start() override {
    allocations = reinterpret_cast<decltype(allocations)>(dlsym(RTLD_DEFAULT, "bench_allocations"));
    if (allocations == nullptr) throw tactus::Error("allocations.so is not preloaded");
  }
  void process() override {
    if (*static_cast<void* const*>(in.element_data()) != in.element_data()) ++copies;
    if (in.sequence() == 10) before = allocations();
    if (in.sequence() == frames) during = allocations() - before;
  }
  void stop() override { std::printf("{\"copies\": %lu, \"allocations\": %lu}\n", copies, during); }
};

}  // namespace
}  // namespace bench

TACTUS_PACKAGE("chain", tactus::component<bench::Source>("source", "Sends numbered messages"),
               tactus::component<bench::Stage>("stage", "Copies each message"),
               tactus::component<bench::Sink>("sink", "Checks order and count"),
               tactus::component<bench::BatchSource>("batch_source", "Sends them in blocks"),
               tactus::component<bench::BatchStage>("batch_stage", "Copies all that wait"),
               tactus::component<bench::BatchSink>("batch_sink", "Checks all that wait"),
               tactus::component<bench::Ticker>("ticker", "Measures a timer's jitter"),
               tactus::component<bench::Camera>("camera", "Sends images of 6 MB"),
               tactus::component<bench::Viewer>("viewer", "Counts copies and allocations"))
