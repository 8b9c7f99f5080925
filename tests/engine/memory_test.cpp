#include <cstdlib>
#include <set>

#include "rig.hpp"

using namespace test;

namespace {

// Counted by thread, so that the supervisor and the test itself stay out of it.
thread_local std::uint64_t allocations = 0;

void* allocate(std::size_t bytes, std::size_t alignment) {
  ++allocations;
  void* memory = nullptr;
  if (posix_memalign(&memory, alignment, std::max<std::size_t>(bytes, 1)) != 0)
    throw std::bad_alloc{};
  return memory;
}

}  // namespace

void* operator new(std::size_t bytes) { return allocate(bytes, alignof(std::max_align_t)); }
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return allocate(bytes, static_cast<std::size_t>(alignment));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t, std::align_val_t) noexcept { std::free(memory); }

namespace {

constexpr std::size_t frames = 400;
constexpr std::size_t frame_bytes = 6'000'000;

/// One component's view: where each frame's pixels were, and its thread's allocations by then.
struct Trace {
  std::vector<const void*> pixels = std::vector<const void*>(frames);
  std::vector<std::uint64_t> allocated = std::vector<std::uint64_t>(frames);

  void note(std::size_t frame, const void* address) {
    pixels.at(frame) = address;
    allocated.at(frame) = allocations;
  }
};
std::map<std::string, Trace> traces;

struct Camera : tactus::Component {
  Output<tactus::Image> out{this, "out", "", {.max_elements = frame_bytes}};
  Trace* trace = nullptr;
  std::size_t frame = 0;

  Trigger trigger() const override { return Trigger::at_rate(0); }
  void start() override { trace = &traces.at(name()); }
  void process() override {
    auto image = out.borrow(frame_bytes);
    trace->note(frame, image.element_data());
    image.publish();
    if (++frame == frames) finish();
  }
};

struct Viewer : tactus::Component {
  Input<tactus::Image> in{this, "in"};
  Output<tactus::Image> out{this, "out"};
  Trace* trace = nullptr;

  void start() override { trace = &traces.at(name()); }
  void process() override {
    trace->note(in.sequence(), in.element_data());
    if (out.wired()) out.forward(in);
  }
};

}  // namespace

TEST_CASE("images reach four readers with no copy and no allocation") {
  const bool offline = GENERATE(true, false);
  Rig rig;
  traces = {{"camera", {}}};
  rig.add<Camera>("camera");
  for (const std::string name : {"r1", "r2", "r3", "r4"}) {
    traces[name] = {};
    rig.add<Viewer>(name).wire("camera.out", name + ".in", "reader: never_skipping");
  }
  rig.run({.offline = offline});
  for (const auto& [name, trace] : traces) {
    CAPTURE(name);
    CHECK(trace.pixels == traces["camera"].pixels);
    CHECK(trace.allocated.back() == trace.allocated[5]);
  }
}

TEST_CASE("a forwarded image is shared and its slot comes back") {
  Rig rig;
  traces = {{"camera", {}}, {"relay", {}}, {"viewer", {}}};
  rig.add<Camera>("camera").add<Viewer>("relay").add<Viewer>("viewer");
  rig.wire("camera.out", "relay.in").wire("relay.out", "viewer.in").run_offline();
  const Trace& viewer = traces["viewer"];
  CHECK(viewer.pixels == traces["camera"].pixels);
  CHECK(std::set(viewer.pixels.begin(), viewer.pixels.end()).size() < 20);
  CHECK(viewer.allocated.back() == viewer.allocated[50]);
}

TEST_CASE("a sample over its declared size is warned of once") {
  Rig rig;
  traces = {{"camera", {}}};
  rig.add<Camera>("camera", "outputs: {out: {sample_size: 1000}}").run_offline();
  CHECK(rig.messages() ==
        "camera.out: a sample has 6000016 bytes, more than its declared sample_size of 1000\n");
}
