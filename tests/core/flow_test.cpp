#include <tactus/reflect.hpp>

#include "core/fixtures.hpp"

using namespace std::chrono_literals;
using namespace tactus;
using namespace test;

namespace {

template <class T>
struct Stamped {
  Time timestamp;
  T value;
};

template <class T>
std::span<const Stamped<T>> elements_of(const Written<Any>& batch) {
  return {static_cast<const Stamped<T>*>(batch.element_data()), batch.element_count()};
}

std::vector<Numbers> batches(Core& batcher) {
  std::vector<Numbers> result;
  for (const auto& batch : batcher.samples<Any>("out")) {
    result.emplace_back();
    for (const auto& element : elements_of<double>(batch)) result.back().push_back(element.value);
  }
  return result;
}

/// Sends the number of each input to that input.
void send_to_each(Core& select) {
  for (int i = 1; i <= 3; ++i) select.send("in" + std::to_string(i), static_cast<double>(i));
}

}  // namespace

TEST_CASE("delay issues each sample later with its timestamp unchanged") {
  Core delay{"delay"};
  delay.set("delay", 250ms).send("in", 1.0, 1s);
  delay.send("in", 2.0, 1100ms);
  delay.send("in", 3.0, 200ms);  // Already late: it is issued at 1.1 s.
  delay.run_until(1249ms);
  CHECK(delay.numbers().empty());
  delay.run_until(forever);
  CHECK(delay.numbers() == Numbers{1, 2, 3});
  CHECK(delay.timestamps() == Times{1s, 1100ms, 200ms});
  CHECK(delay.issue_times() == Times{1250ms, 1350ms, 1350ms});
}

TEST_CASE("delay of zero passes a sample with its elements at once") {
  Core delay{"delay"};
  delay.set("delay", 0s).send("in", Text{}, {'h', 'i'});
  CHECK(delay.samples<Text>("out").at(0).text() == "hi");
}

TEST_CASE("delay applies a new value to what it holds and keeps the order") {
  Core delay{"delay"};
  delay.set("delay", 10s);
  for (const Time time : {1s, 2s, 3s}) delay.send("in", 0.0, time);
  delay.set("delay", 1500ms).run_until(forever);
  CHECK(delay.timestamps() == Times{1s, 2s, 3s});
  CHECK(delay.issue_times() == Times{3s, 3500ms, 4500ms});
}

TEST_CASE("delay sends what it holds on a flush and at the end and counts what a reset discards") {
  Core delay{"delay"};
  delay.send("in", -1.0);
  delay.reset();
  CHECK(delay.count("flushed") == 1);
  Numbers sent;
  for (int i = 0; i < 300; ++i) delay.send("in", sent.emplace_back(i));
  delay.run_action("flush");
  CHECK(delay.numbers() == sent);
  delay.send("in", sent.emplace_back(300));
  delay.stop();
  CHECK(delay.numbers() == sent);
  CHECK(delay.count("flushed") == 1);
}

TEST_CASE("delay lets the oldest go early at either limit and says so once") {
  Core delay{"delay"};
  const auto [limit, value] =
      GENERATE(table<const char*, int>({{"max_samples", 2}, {"max_bytes", 40}}));
  delay.set(limit, value);
  for (const Time time : {1ms, 2ms, 3ms, 4ms}) delay.send("in", Vector{}, {1, 2}, time);
  delay.run_until(forever);
  CHECK(delay.timestamps() == Times{1ms, 2ms, 3ms, 4ms});
  CHECK(delay.issue_times() == Times{3ms, 4ms, 103ms, 104ms});
  CHECK(delay.count("early") == 2);
  REQUIRE(delay.warnings().size() == 1);
  CHECK_THAT(delay.warnings()[0], has(limit));
}

TEST_CASE("shift moves timestamps at once and saturates") {
  Core shift{"shift"};
  shift.set("by", -50ms).send("in", 1.0, 1s);
  CHECK(shift.issue_times() == Times{1s});
  shift.send("in", 2.0, no_time + 1ms);
  shift.set("by", 1s).send("in", 3.0, forever - 1ms);
  CHECK(shift.numbers() == Numbers{1, 2, 3});
  CHECK(shift.timestamps() == Times{950ms, no_time + 1ns, forever});
}

TEST_CASE("clock tells the time from timestamps") {
  Core clock{"clock"};
  clock.wire<double>("in").run_until(10s);
  clock.send("in", 0.0, 7s);
  CHECK(clock.now() == 7s);
}

TEST_CASE("clock tells the time from a field to the nanosecond and skips an unknown one") {
  constexpr Time utc = 1'700'000'000'000'000'001ns;
  Core clock{"clock"};
  clock.set("field", "utc").send("in", GnssFix{.utc = utc}, 1s);
  clock.send("in", GnssFix{}, 2s);
  CHECK(clock.now() == utc);
  CHECK(clock.count("without_time") == 1);
}

TEST_CASE("clock refuses a field that is no time") {
  Core clock{"clock"};
  clock.set("field", "lat").wire<GnssFix>("in");
  CHECK_THROWS_WITH(clock.start(), "names 'lat', which is not a time");
}

TEST_CASE("batcher sends full batches and the rest at the end") {
  Core batcher{"batcher"};
  batcher.set("size", 2);
  for (int i = 1; i <= 5; ++i) batcher.send("in", 10.0 * i, 1s * i);
  batcher.run_until(forever);
  CHECK(batches(batcher).size() == 2);
  batcher.stop();
  CHECK(batches(batcher) == std::vector<Numbers>{{10, 20}, {30, 40}, {50}});
  CHECK(batcher.timestamps() == Times{2s, 4s, 5s});
  CHECK(elements_of<double>(batcher.samples<Any>("out")[1])[0].timestamp == 3s);
  CHECK(batcher.output_type("out")->name() == "float64_batch");
  CHECK(element_leaves(*batcher.output_type("out")).at(1).path == "samples.value");
  CHECK(batcher.count("flushed") == 0);
}

TEST_CASE("batcher describes its elements with the fields and units of the input") {
  Core batcher{"batcher"};
  batcher.set("size", 2).send("in", Speed{1, 2, 3}, 1s);
  batcher.send("in", Speed{4, 5, 6}, 2s);
  const auto last = elements_of<Speed>(batcher.samples<Any>("out").at(0)).back();
  const std::vector<Leaf> leaves = element_leaves(*batcher.output_type("out"));
  REQUIRE(leaves.size() == 4);
  CHECK(leaves[0].path == "samples.timestamp");
  CHECK(to_number(leaves[0], &last) == 2);
  CHECK(leaves[2].path == "samples.value.yaw_rate");
  CHECK(leaves[2].unit == "rad/s");
  CHECK(to_number(leaves[2], &last) == 5);
}

TEST_CASE("batcher pads small values so that timestamps stay aligned") {
  Core batcher{"batcher"};
  batcher.set("size", 2).send("in", false, 1s);
  batcher.send("in", true, 2s);
  REQUIRE(batcher.output_type("out")->element_size() == 16);
  const auto last = elements_of<bool>(batcher.samples<Any>("out").at(0)).back();
  CHECK(last.timestamp == 2s);
  CHECK(last.value);
}

TEST_CASE("batcher times out from the first sample of each batch") {
  Core batcher{"batcher"};
  batcher.set("size", 3).set("timeout", 1s).send("in", 1.0, 0s);
  batcher.send("in", 2.0, 900ms);
  batcher.run_until(5s);
  batcher.send("in", 3.0, 5s);
  batcher.send("in", 4.0, 6s);  // On the deadline, so it opens the next batch.
  batcher.set("timeout", 2s).run_until(forever);
  CHECK(batches(batcher) == std::vector<Numbers>{{1, 2}, {3}, {4}});
  CHECK(batcher.issue_times() == Times{1s, 6s, 8s});
}

TEST_CASE("batcher sends on a flush and counts what a reset discards") {
  Core batcher{"batcher"};
  batcher.send("in", 1.0);
  batcher.run_action("flush");
  batcher.run_action("flush");
  batcher.send("in", 2.0);
  batcher.reset();
  batcher.stop();
  CHECK(batches(batcher) == std::vector<Numbers>{{1}});
  CHECK(batcher.count("flushed") == 1);
}

TEST_CASE("merge passes each sample once in order of arrival") {
  Core merge{"merge"};
  merge.set("inputs", 3).send("in1", 1.0, 5s);
  merge.send("in3", 2.0, 4s);
  merge.send("in1", 3.0, 6s);
  CHECK(merge.numbers() == Numbers{1, 2, 3});
  CHECK(merge.timestamps() == Times{5s, 4s, 6s});
}

TEST_CASE("merge and select need a wire") {
  Core component{GENERATE("merge", "select")};
  CHECK_THROWS_WITH(component.start(), "needs a wire to an input");
}

TEST_CASE("select follows its property and counts the rest") {
  Core select{"select"};
  select.set("inputs", 3);
  send_to_each(select);
  for (const int number : {3, 0, 2}) {
    select.set("selected", number);
    send_to_each(select);
  }
  CHECK_THROWS_WITH(select.set("selected", 4), "must be at most 3, the number of inputs");
  send_to_each(select);
  CHECK(select.numbers() == Numbers{1, 3, 2, 2});
  CHECK(select.count("not_selected") == 11);
}

TEST_CASE("select follows its selector until a reset") {
  Core select{"select"};
  select.set("inputs", 3).wire<double>("in1").wire<double>("selector");
  for (const double choice : {2.0, unknown, 1e300, -1.0, 0.0, 2.9}) {
    select.send("selector", choice);
    send_to_each(select);
  }
  select.reset();
  send_to_each(select);
  CHECK(select.numbers() == Numbers{2, 3, 1});
  CHECK(select.count("bad_selections") == 3);
  CHECK(select.warnings().size() == 1);
}

TEST_CASE("select with one input is a gate that a bool opens") {
  Core gate{"select"};
  gate.set("inputs", 1).set("selected", 0).wire<bool>("selector").send("in1", 1.0);
  gate.send("selector", true);
  gate.send("in1", 2.0);
  gate.send("selector", false);
  gate.send("in1", 3.0);
  CHECK(gate.numbers() == Numbers{2});
}

TEST_CASE("synchronizer passes a set with each sample's own type and timestamp") {
  Core sync{"synchronizer"};
  sync.set("inputs", 3).wire<double>("in1").wire<Text>("in2").wire<bool>("in3");
  sync.put("in1", 1.5, 1000ms);
  sync.send("in2", Text{}, {'a'}, 1002ms);
  CHECK(sync.numbers("out1") == Numbers{1.5});
  CHECK(sync.timestamps("out1") == Times{1000ms});
  CHECK(sync.samples<Text>("out2").at(0).text() == "a");
  CHECK(sync.timestamps("out2") == Times{1002ms});
  CHECK(sync.samples<bool>("out3").empty());
}
