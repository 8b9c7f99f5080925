// The manual's C++, word for word: manual_test.py sees to that.

#include <cassert>

#include <tactus/chronology.hpp>
#include <tactus/harness.hpp>

#include "support/catch.hpp"

using namespace std::chrono_literals;

// clang-format off
#include <tactus/sdk.hpp>

struct Gain : tactus::Component {
  Input<double> in{this, "in"};
  Output<double> out{this, "out"};
  Property<double> gain{this, "gain", 1.0, "Factor applied to each sample"};

  void process() override { out.write(*in * gain); }
};

TACTUS_PACKAGE("demo", tactus::component<Gain>("gain", "Scales a signal"))
// clang-format on

namespace {

struct Painter : tactus::Component {
  static constexpr std::uint32_t width = 4;
  static constexpr std::uint32_t height = 2;
  Output<tactus::Image> out{this, "out"};
  Property<double> rate{this, "rate", 10};

  Trigger trigger() const override { return Trigger::at_rate(rate); }
  void process() override {
    auto image = out.borrow(width * height);
    *image = {.width = width, .height = height, .stride = width};
    std::ranges::fill(image.elements(), 255);
    image.publish();
  }
};

struct BatchGain : Gain {
  void process() override {
    out.write_all(in.read_all(), [this](double value) { return value * gain; });
  }
};

struct Tyre {
  double pressure = tactus::unknown;
  std::int32_t wheel = -1;

  static void describe(tactus::Fields<Tyre>& f) {
    f.name("tyres.tyre").add("pressure", &Tyre::pressure, "Pa").add("wheel", &Tyre::wheel);
  }
};

struct Inflow {
  double metres;
};
struct Gauge {
  double metres;
  static void describe(tactus::Fields<Gauge>& f) { f.name("gauge").add("metres", &Gauge::metres); }
};

struct Level {
  double metres = 0;
  void update(tactus::Time, const Inflow& inflow) { metres += inflow.metres; }
  void update(tactus::Time, const Gauge& gauge) { metres += 0.1 * (gauge.metres - metres); }
};

struct Tank : tactus::Component {
  Input<Gauge> gauge{this, "gauge"};
  Output<double> out{this, "out"};
  Counter too_old{this, "too_old"};
  tactus::Chronology<Level, Inflow, Gauge> list{Level{}, 1s};  // keeps 1 s of history

  void process() override {
    if (gauge.arrived() && !list.add(gauge.timestamp(), *gauge)) ++too_old;
    out.write(list.current().metres);
  }
};

}  // namespace

TEST_CASE("the manual's gains scale") {
  auto gain = tactus::Harness::of<Gain>();
  gain.set("gain", 2.0);
  gain.send("in", 21.0);
  assert(gain.values<double>("out") == std::vector{42.0});
  CHECK(gain.values<double>("out") == std::vector{42.0});

  auto batch = tactus::Harness::of<BatchGain>();
  batch.set("gain", 2.0).put("in", 1.0);
  batch.send("in", 2.0);
  CHECK(batch.values<double>("out") == std::vector{2.0, 4.0});
}

TEST_CASE("the manual's image is filled at its rate") {
  auto painter = tactus::Harness::of<Painter>();
  painter.run_until(250ms);
  const auto images = painter.samples<tactus::Image>("out");
  REQUIRE(images.size() == 3);
  CHECK(std::ranges::count(images[2].elements(), 255) == 8);
}

TEST_CASE("the manual's type has its fields") {
  CHECK(tactus::type_of<Tyre>()->fields().at(0).unit == "Pa");
}

TEST_CASE("the manual's late observation is fused in its place") {
  auto tank = tactus::Harness::of<Tank>();
  tank.send("gauge", Gauge{20}, 200ms);
  tank.send("gauge", Gauge{10}, 100ms);
  CHECK(tank.values<double>("out").back() == Approx(2.9));
}
