// Many samples in one call, and many short calls in a row.

#include "rig.hpp"

using namespace test;

namespace {

Behaviour block_source(int blocks, int size) {
  return {.trigger = always(Trigger::at_rate(0)), .process = [=](Script& s) {
            s.out.write_all(range(s.count, s.count + size), Time{s.count}, 1ns);
            s.count += size;
            if (s.count == blocks * size) s.finish();
          }};
}

Behaviour batch_relay() {
  return {.process = [](Script& s) { s.out.write_all(s.a.read_all(), std::identity{}); }};
}

}  // namespace

TEST_CASE("batches keep order, timestamps and sequence numbers through a lossless chain") {
  const bool offline = GENERATE(true, false);
  const std::string thread = GENERATE("", "thread: one, ");
  const std::string settings = thread + "outputs: {out: {buffer: " + GENERATE("1", "64") + "}}";
  const int size = GENERATE(7, 300);
  std::vector<int> values;
  bool stamped = true;
  Rig rig;
  rig.add("source", block_source(10, size), settings).add("relay", batch_relay(), settings);
  rig.add("sink",
          {.process =
               [&](Script& s) {
                 for (const auto sample : s.a.read_all()) {
                   values.push_back(*sample);
                   stamped &= sample.timestamp() == Time{*sample} &&
                              std::cmp_equal(sample.sequence(), *sample);
                 }
               }},
          settings);
  rig.wire("source.out", "relay.a", "reader: never_skipping");
  rig.wire("relay.out", "sink.a", "reader: never_skipping");
  const Status status = rig.run({.offline = offline});
  CHECK(values == range(0, 10 * size));
  CHECK(stamped);
  CHECK(std::cmp_equal(status.wires[1].ledger.delivered, 10 * size));
}

TEST_CASE("offline, all that waits comes in one call and by the wire's policy") {
  const auto [options, expected] =
      GENERATE(table<std::string, std::vector<int>>({{"reader: fifo", range(0, 10)},
                                                     {"subsampling: 3", range(0, 10, 3)},
                                                     {"reader: last_or_next", {9}}}));
  std::vector<std::vector<int>> calls;
  Rig rig;
  rig.add("source", block_source(1, 10));
  rig.add("sink", {.process = [&](Script& s) {
            calls.emplace_back();
            for (const auto sample : s.a.read_all()) calls.back().push_back(*sample);
            for (const auto sample : s.a.read_all()) calls.back().push_back(*sample);
            calls.push_back({*s.a});
          }});
  rig.wire("source.out", "sink.a", options).run_offline();
  CHECK(calls == std::vector<std::vector<int>>{expected, {9}});
}

TEST_CASE("a live batch that overruns a fifo reader is booked") {
  std::vector<int> values;
  Rig rig;
  rig.add("source", block_source(1, 100), "thread: one");
  rig.add("sink", collector(values), "thread: one").wire("source.out", "sink.a");
  CHECK(rig.run().wires[0].ledger.dropped(DropCause::overrun) == 36);
  CHECK(values == range(36, 100));
}

TEST_CASE("what was made before a fault in a batch goes out") {
  std::vector<int> values;
  Rig rig;
  rig.add("source", block_source(1, 10));
  rig.add("relay", {.process = [](Script& s) {
            s.out.write_all(s.a.read_all(), [](int value) {
              return value < 4 ? value : throw tactus::Error("too large");
            });
          }});
  rig.add("sink", collector(values)).wire("source.out", "relay.a").wire("relay.out", "sink.a");
  CHECK(rig.run_offline().failures == std::vector<std::string>{"relay: too large"});
  CHECK(values == range(0, 4));
}

TEST_CASE("on a shared thread, a fast source loses nothing to any reader") {
  const std::string reader = GENERATE("fifo", "last_or_next", "wait_for_next", "never_skipping");
  constexpr int count = 50'000;
  std::vector<int> values;
  Rig rig;
  rig.add("source", counter(count, 0), "thread: one").add("relay", relay(), "thread: one");
  rig.add("sink", collector(values), "thread: one");
  rig.wire("source.out", "relay.a").wire("relay.out", "sink.a", "reader: " + reader);
  const Status status = rig.run();
  CHECK(values == range(0, count));
  for (const auto& component : status.components) CHECK(component.calls == count);
}

TEST_CASE("on a shared thread, branches stay in step however fast their source is") {
  int apart = 0;
  Rig rig;
  rig.add("source", counter(50'000, 0), "thread: one");
  rig.add("left", relay(), "thread: one").add("right", relay(), "thread: one");
  rig.add("join", {.process = [&](Script& s) { apart += s.a && s.b && std::abs(*s.a - *s.b) > 1; }},
          "thread: one");
  rig.wire("source.out", "left.a").wire("source.out", "right.a");
  rig.wire("left.out", "join.a").wire("right.out", "join.b");
  for (const auto& wire : rig.run().wires) CHECK(wire.ledger.delivered == 50'000);
  CHECK(apart == 0);
}

TEST_CASE("on a shared thread, a burst that fits the buffer is never lost") {
  int written = 0;
  std::vector<int> values;
  Rig rig;
  rig.add("source", counter(20'000, 0), "thread: one");
  rig.add("bursts",
          {.process =
               [&](Script& s) {
                 for (int i = *s.a % 50 == 49 ? 64 : 1; i > 0; --i) s.out.write(written++);
               }},
          "thread: one");
  rig.add("sink", collector(values), "thread: one");
  rig.wire("source.out", "bursts.a").wire("bursts.out", "sink.a").run();
  CHECK(written == 20'000 + 400 * 63);
  CHECK(values == range(0, written));
}

TEST_CASE("a fault among many short calls costs only its own sample") {
  const std::string thread = GENERATE("", "thread: one");
  constexpr int count = 20'000;
  std::vector<int> values;
  bool in_order = true;
  Time last_issue{};
  Rig rig;
  rig.add("source", counter(count, 0), thread);
  rig.add("relay",
          {.process =
               [](Script& s) {
                 if (*s.a % 5000 == 4321) throw tactus::Error("unlucky");
                 s.out.write(*s.a);
               }},
          "on_error: restart, " + thread);
  rig.add("sink",
          {.process =
               [&](Script& s) {
                 values.push_back(*s.a);
                 in_order &= s.a.issued() >= std::exchange(last_issue, s.a.issued()) &&
                             s.a.issued() >= s.a.timestamp() && s.now() >= s.a.issued();
               }},
          thread);
  rig.wire("source.out", "relay.a", "reader: never_skipping");
  rig.wire("relay.out", "sink.a", "reader: never_skipping").run();
  std::vector<int> expected = range(0, count);
  std::erase_if(expected, [](int value) { return value % 5000 == 4321; });
  CHECK(values == expected);
  CHECK(in_order);
}
