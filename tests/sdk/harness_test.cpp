#include <tactus/harness.hpp>

#include "support/catch.hpp"

using namespace std::chrono_literals;
using tactus::Harness;

namespace {

struct Gain : tactus::Component {
  Input<double> in{this, "in"};
  Output<double> out{this, "out"};
  Property<double> gain{this, "gain", 1.0, "Factor applied to each sample"};

  void process() override { out.write(*in * gain); }
};

struct Ticker : tactus::Component {
  enum class Step { up, down };
  Output<int> out{this, "out"};
  Property<double> rate{this, "rate", 3, "", {.unit = "Hz"}};
  Property<int> limit{this, "limit", 100};
  Choice<Step> step{this, "step", {"up", "down"}};
  Action rewind{this, "rewind", "", [this] { reset(); }};
  Counter ticks{this, "ticks"};
  int value = 0;

  Trigger trigger() const override { return Trigger::at_rate(rate); }
  void changed(const tactus::PropertyBase& property) override {
    if (property.is(limit) && limit < value) limit.reject("is already passed");
  }
  void reset() override { value = 0; }
  void process() override {
    ++ticks;
    out.write(value);
    value += step == Step::up ? 1 : -1;
    if (value == limit) finish();
  }
};

struct Shout : tactus::Component {
  Input<tactus::Text> in{this, "in"};
  Input<int> most{this, "most", "", {.optional = true}};
  Output<tactus::Text> out{this, "out"};

  void process() override {
    if (!in.arrived()) return;
    auto draft = out.borrow(in.text().size());
    std::ranges::transform(in.text(), draft.elements().begin(),
                           [](char c) { return char(c & ~32); });
    if (most) draft.shrink(*most);
    if (draft.element_count() > 0) draft.publish();
  }
};

struct Previous : tactus::Component {
  Input<Any> in{this, "in"};
  Output<Any> out{this, "out", "", {.like = &in}};
  tactus::Sample<Any> last;

  void process() override {
    drain();
    last = in.keep();
  }
  void drain() override {
    if (last) out.forward(last);
  }
};

}  // namespace

TEST_CASE("a component that reads all gets what was put, once") {
  struct Twice : tactus::Component {
    Input<int> in{this, "in"};
    Output<int> out{this, "out"};
    void process() override {
      out.write_all(in.read_all(), [](int value) { return 2 * value; });
      out.write(static_cast<int>(in.read_all().size()));
    }
  };
  auto twice = tactus::Harness::of<Twice>();
  for (int i = 1; i <= 3; ++i) twice.put("in", i, tactus::Time{i});
  twice.process();
  CHECK(twice.values<int>("out") == std::vector{2, 4, 6, 0});
  CHECK(twice.samples<int>("out")[1].timestamp() == tactus::Time{2});
}

TEST_CASE("an untyped output takes a sample as bytes, once it has a type") {
  struct Copier : tactus::Component {
    Input<tactus::Image> in{this, "in"};
    Output<Any> out{this, "out"};
    Output<Any> typeless{this, "typeless"};
    void resolve() override { out.set_type(in.type()); }
    void process() override {
      (in->width != 0 ? out : typeless)
          .write_bytes(&*in, in.element_data(), in.element_count(), 7s);
    }
  };
  auto copier = Harness::of<Copier>();
  const std::vector<std::uint8_t> pixels{1, 2, 3};
  copier.send("in", tactus::Image{.width = 3, .height = 1, .stride = 3}, pixels, 5s);
  const auto out = copier.samples<tactus::Image>("out");
  REQUIRE(out.size() == 1);
  CHECK(out[0]->width == 3);
  CHECK(std::ranges::equal(out[0].elements(), pixels));
  CHECK(out[0].timestamp() == 7s);
  CHECK_THROWS_WITH(copier.send("in", tactus::Image{}, 6s),
                    "output 'typeless' has no type: call set_type()");
}

TEST_CASE("a write inherits the timestamp of the sample that caused it") {
  auto gain = Harness::of<Gain>();
  gain.set("gain", 2);
  gain.send("in", 21.0, 5s);
  const auto out = gain.samples<double>("out");
  REQUIRE(out.size() == 1);
  CHECK(*out[0] == 42.0);
  CHECK(out[0].timestamp() == 5s);
}

TEST_CASE("the harness names a wrong port, property or type") {
  auto gain = Harness::of<Gain>();
  CHECK_THROWS_WITH(gain.set("gian", 2.0), "there is no property 'gian'");
  CHECK_THROWS_WITH(gain.set("gain", "two"), has("another kind of value"));
  CHECK_THROWS_WITH(gain.send("in", 1), "'in' carries float64, not int32");
  CHECK_THROWS_WITH(gain.process(), has("input 'in' has no sample"));
}

TEST_CASE("the harness runs periodic ticks, actions and resets") {
  auto ticker = Harness::of<Ticker>();
  ticker.run_until(1s);
  CHECK(ticker.samples<int>("out").back().timestamp() == 1s);
  ticker.run_action("rewind");
  ticker.set("step", "down").run_until(2s);
  ticker.reset(10s);
  ticker.run_until(10s);
  CHECK(ticker.values<int>("out") == std::vector{0, 1, 2, 3, 0, -1, -2, 0});
  CHECK(ticker.count("ticks") == 8);
}

TEST_CASE("a change that the component refuses leaves the old value") {
  auto ticker = Harness::of<Ticker>();
  ticker.set("limit", 6).run_until(1s);
  CHECK_THROWS_WITH(ticker.set("limit", 2), "is already passed");
  ticker.run_until(tactus::forever);
  CHECK(ticker.finished());
  CHECK(ticker.values<int>("out").size() == 6);
}

TEST_CASE("a draft is filled in place, can shrink, and is discarded unless published") {
  auto shout = Harness::of<Shout>();
  shout.wire<int>("most");
  shout.send("in", tactus::Text{}, {'a', 'b', 'c'});
  shout.send("most", 2);
  shout.send("in", tactus::Text{}, {'d', 'e', 'f'});
  shout.send("in", tactus::Text{}, std::vector<char>{});
  const auto out = shout.samples<tactus::Text>("out");
  REQUIRE(out.size() == 2);
  CHECK(out[0].text() == "ABC");
  CHECK(out[1].text() == "DE");
}

TEST_CASE("a kept sample is forwarded with its own timestamp and type") {
  auto previous = Harness::of<Previous>();
  previous.send("in", tactus::Speed{.speed = 1}, 1s);
  previous.send("in", tactus::Speed{.speed = 2}, 2s);
  previous.stop();
  const auto out = previous.samples<tactus::Speed>("out");
  REQUIRE(out.size() == 2);
  CHECK(out[0]->speed == 1);
  CHECK(out[0].timestamp() == 1s);
  CHECK(out[1]->speed == 2);
}

namespace {

struct Beacon : tactus::Component {
  Input<int> in{this, "in", "", {.optional = true}};
  Output<int> out{this, "out"};
  Property<Duration> pause{this, "pause", 10ms, "", {.min = 0, .max = 1}};

  Trigger trigger() const override { return Trigger::own_loop(); }
  void process() override {
    while (running()) {
      if (in.wired() ? in.try_read() : sleep_for(pause)) out.write(in ? *in : 0);
    }
  }
};

struct Sampler : tactus::Component {
  Input<int> in{this, "in"};
  Output<int> out{this, "out"};

  Trigger trigger() const override { return Trigger::periodic(1s, 1s); }
  void process() override { out.write(*in); }
};

}  // namespace

TEST_CASE("the harness brings an endless own loop back") {
  auto timed = Harness::of<Beacon>();
  CHECK_THROWS_WITH(timed.set("pause", 2s), has("out of its range"));
  timed.process();
  CHECK(timed.now() == 10ms);
  timed.run_until(55ms);
  CHECK(timed.values<int>("out").size() == 5);

  auto polling = Harness::of<Beacon>();
  polling.put("in", 1);
  polling.send("in", 2);
  CHECK(polling.values<int>("out") == std::vector{1, 2});
}

TEST_CASE("in the harness a tick sees the newest sample and a new rate counts from the last tick") {
  auto sampler = Harness::of<Sampler>();
  sampler.put("in", 1, 100ms);
  sampler.put("in", 2, 200ms);
  sampler.run_until(1s);
  CHECK(sampler.values<int>("out") == std::vector{2});
  CHECK(sampler.samples<int>("out").at(0).timestamp() == 1s);

  auto ticker = Harness::of<Ticker>();
  ticker.set("rate", 1.0).run_until(3s);
  ticker.set("rate", 10.0).run_until(3250ms);
  CHECK(ticker.samples<int>("out").size() == 6);
  CHECK(ticker.samples<int>("out").back().timestamp() == 3200ms);
}
