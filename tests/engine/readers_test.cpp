#include <latch>
#include <set>

#include "rig.hpp"

using namespace test;

namespace {

/// Live. The reader is stuck in its call for sample 0 while 1 to 99 are written, as far as they can
/// be. Sample 100 comes once it has caught up.
struct SlowReader {
  explicit SlowReader(const std::string& reader) {
    rig.add("src",
            {.trigger = always(Trigger::own_loop()), .process = [this](Script& s) { produce(s); }},
            "outputs: {out: {buffer: 8}}");
    rig.add("dst", {.process = [this](Script& s) {
              seen.push_back(*s.a);
              if (*s.a != 0) return;
              reading.count_down();
              go_on.wait();
            }});
    rig.wire("src.out", "dst.a", "reader: " + reader).start();
    wait_until([this] {
      return ledger().produced == 100 || rig.status().component("src").state == NodeState::held;
    });
    before = rig.status();
    go_on.count_down();
    wait_until([this] { return ledger().produced == 100 && ledger().pending == 0; });
    caught_up.count_down();
    after = rig.finish().wire_to("dst.a").ledger;
  }

  void produce(Script& s) {
    s.out.write(0);
    reading.wait();
    for (int i = 1; i < 100; ++i) s.out.write(i);
    caught_up.wait();
    s.out.write(100);
    s.finish();
  }
  Ledger ledger() const { return rig.status().wire_to("dst.a").ledger; }

  std::latch reading{1};
  std::latch go_on{1};
  std::latch caught_up{1};
  std::vector<int> seen;
  Status before;
  Ledger after;
  Rig rig;
};

}  // namespace

TEST_CASE("fifo loses the oldest to a full buffer and warns of the overrun") {
  SlowReader run{"fifo"};
  CHECK(run.seen == std::vector{0, 92, 93, 94, 95, 96, 97, 98, 99, 100});
  CHECK(run.after.dropped(DropCause::overrun) == 91);
  CHECK(run.before.wire_to("dst.a").ledger.pending == 8);
  CHECK_THAT(run.rig.messages(),
             has("src.out -> dst.a: overrun: 'dst' fell more than 8 samples behind"));
}

TEST_CASE("last_or_next and sampling take the newest and skip the rest") {
  SlowReader run{GENERATE("last_or_next", "sampling")};
  CHECK(run.seen == std::vector{0, 99, 100});
  CHECK(run.after.dropped(DropCause::skipped) == 98);
  CHECK(run.rig.messages().empty());
}

TEST_CASE("wait_for_next skips all that came while it was busy") {
  SlowReader run{"wait_for_next"};
  CHECK(run.seen == std::vector{0, 100});
  CHECK(run.after.dropped(DropCause::skipped) == 99);
}

TEST_CASE("never_skipping holds the producer up and says so") {
  SlowReader run{"never_skipping"};
  CHECK(run.seen == range(0, 101));
  CHECK(run.before.wire_to("dst.a").ledger.produced == 9);
  CHECK(run.before.component("src").why ==
        "is held up by dst.a, a never_skipping reader that is 8 samples behind on src.out");
}

TEST_CASE("sampling is empty before the first sample and then repeats the newest") {
  std::vector<int> seen;
  Rig rig;
  rig.add("src", player({{20ms, 1}, {21ms, 2}, {50ms, 3}})).add("origin", player({{0ms, 0}}));
  rig.add("dst", {.trigger = always(Trigger::periodic(10ms, 5ms)),
                  .process = [&](Script& s) { seen.push_back(s.a ? *s.a : -1); }});
  const Ledger ledger = rig.wire("src.out", "dst.a").run_offline().wire_to("dst.a").ledger;
  CHECK(seen == std::vector{-1, -1, 2, 2, 2, 3});
  CHECK(ledger.delivered == 2);
  CHECK(ledger.repeated == 2);
  CHECK(ledger.dropped(DropCause::skipped) == 1);
}

TEST_CASE("a stuck reader costs the other readers of its stream nothing") {
  std::latch release{1};
  std::vector<int> seen;
  Rig rig;
  rig.add("src", counter(5000, 0)).add("good", collector(seen));
  rig.add("stuck", {.process = [&](Script&) { release.wait(); }});
  rig.wire("src.out", "good.a", "reader: never_skipping").wire("src.out", "stuck.a").start();
  wait_until([&] { return rig.status().component("good").state == NodeState::finished; });
  release.count_down();
  CHECK(rig.finish().wire_to("stuck.a").ledger.dropped(DropCause::overrun) >= 5000 - 65);
  CHECK(seen == range(0, 5000));
}

TEST_CASE("subsampling works on an output and on an input") {
  std::vector<int> all;
  std::vector<int> some;
  Rig rig;
  rig.add("src", counter(60), "outputs: {out: {subsampling: 2}}")
      .add("all", collector(all))
      .add("some", collector(some));
  rig.wire("src.out", "all.a").wire("src.out", "some.a", "subsampling: 3");
  const Status status = rig.run({.offline = GENERATE(true, false), .speed = 100});
  CHECK(all == range(0, 60, 2));
  CHECK(some == range(0, 60, 6));
  CHECK(status.wire_to("some.a").ledger.produced == 60);
  CHECK(status.wire_to("some.a").ledger.dropped(DropCause::subsampled) == 50);
}

TEST_CASE("a sample past its freshness is dropped as stale or no longer shown") {
  std::vector<int> queued;
  std::vector<int> sampled;
  Rig rig;
  const auto every_other_late = [](Script& s) {
    s.out.write(s.count, s.now() - (s.count % 2 == 1 ? 30ms : 0ms));
    if (++s.count == 4) s.finish();
  };
  rig.add("src", {.trigger = always(Trigger::periodic(20ms)), .process = every_other_late},
          "outputs: {out: {freshness: 25 ms}}");
  rig.add("queue", collector(queued));
  rig.add("poll", {.trigger = always(Trigger::periodic(10ms)),
                   .process = [&](Script& s) { sampled.push_back(s.a ? *s.a : -1); }});
  const Status status = rig.wire("src.out", "queue.a").wire("src.out", "poll.a").run_offline();
  CHECK(queued == std::vector{0, 2});
  CHECK(status.wire_to("queue.a").ledger.dropped(DropCause::stale) == 2);
  CHECK(sampled == std::vector{0, 0, 0, -1, 2, 2, 2});
}

TEST_CASE("a halted stream drops its samples and a cached one gives the last on resuming") {
  const bool cached = GENERATE(false, true);
  std::vector<int> seen;
  Rig rig;
  rig.add("src", counter(8), cached ? "outputs: {out: {cached: true}}" : "")
      .add("dst", collector(seen));
  rig.wire("src.out", "dst.a", "reader: never_skipping, buffer: 1");
  const Ledger ledger =
      rig.at(20ms, "halt src.out").at(55ms, "resume src.out").run_offline().wire_to("dst.a").ledger;
  CHECK(seen == (cached ? std::vector{0, 1, 5, 6, 7} : std::vector{0, 1, 6, 7}));
  CHECK(ledger.dropped(DropCause::halted) == 4);
  CHECK(ledger.repeated == (cached ? 1 : 0));
}

TEST_CASE("a blocked stream keeps its samples as far as its reader does") {
  const std::string reader = GENERATE("fifo", "never_skipping");
  std::vector<int> seen;
  Rig rig;
  rig.add("src", counter(12))
      .add("dst", collector(seen))
      .wire("src.out", "dst.a", "buffer: 4, reader: " + reader);
  const Status status = rig.at(20ms, "block dst.a").at(95ms, "resume dst.a").run_offline();
  CHECK(seen == (reader == "fifo" ? std::vector{0, 1, 6, 7, 8, 9, 10, 11} : range(0, 12)));
  CHECK(status.wire_to("dst.a").latency.max >= 35ms);
}

TEST_CASE("a stream can be blocked and resumed in a live run and a stop flushes it") {
  std::vector<int> seen;
  Rig rig;
  rig.add("src", counter(0, 0))
      .add("dst", collector(seen))
      .wire("src.out", "dst.a", "reader: never_skipping")
      .start();
  const auto block = [&] {
    rig.send("block src.out");
    wait_until([&] {
      const Status status = rig.status();
      return status.component("dst").why.find("blocked") != std::string::npos &&
             status.wires[0].ledger.pending == 64;
    });
  };
  block();
  const std::uint64_t delivered = rig.status().wires[0].ledger.delivered;
  rig.send("resume src.out");
  wait_until([&] { return rig.status().wires[0].ledger.delivered > delivered + 1000; });
  block();
  rig.send("stop");
  const Status status = rig.finish();
  CHECK(status.failures.empty());
  CHECK(status.wires[0].ledger.dropped(DropCause::flushed) >= 64);
  CHECK(seen == range(0, static_cast<int>(seen.size())));
}

TEST_CASE("a burst larger than the buffer is not lost offline or on a shared lossless wire") {
  const bool offline = GENERATE(true, false);
  std::vector<int> seen;
  const auto burst = [](Script& s) {
    for (int i = 0; i < 5000; ++i) s.out.write(i);
    s.finish();
  };
  const std::string reader = offline ? "" : "reader: never_skipping";
  Rig rig;
  rig.add("src", {.trigger = always(Trigger::at_rate(1)), .process = burst}, "thread: one");
  rig.add("mid", relay(), "thread: one").add("dst", collector(seen), "thread: one");
  rig.wire("src.out", "mid.a", reader).wire("mid.out", "dst.a", reader).run({.offline = offline});
  CHECK(seen == range(0, 5000));
}

TEST_CASE("the engine warns when a stream departs from its declared rate") {
  Rig rig;
  rig.add("right", counter(500), "outputs: {out: {rate: 100 Hz}}");
  rig.add("wrong", counter(500), "outputs: {out: {rate: 10 Hz}}");
  rig.add("brief", counter(20), "outputs: {out: {rate: 20 Hz}}");
  const Status status = rig.add("dst", {}).wire("right.out", "dst.a").run_offline();
  CHECK(rig.messages() ==
        "brief.out: runs at 100 Hz, but is declared as 20 Hz\n"
        "wrong.out: runs at 100 Hz, but is declared as 10 Hz\n");
  CHECK(status.wires[0].rate == Approx(100));
}

TEST_CASE("the engine warns when a stream with a declared rate falls silent") {
  Rig rig;
  rig.add("src", {.trigger = always(Trigger::any().as_source())}, "outputs: {out: {rate: 100 Hz}}")
      .start({.speed = 1000});
  wait_until([&] { return !rig.messages().empty(); });
  CHECK_THAT(rig.messages(), has("src.out: has fallen silent"));
}

TEST_CASE("a lossless chain that leaves a shared thread and comes back does not deadlock") {
  std::vector<int> seen;
  const auto thrice = [](Script& s) {
    for (int i = 0; i < 3; ++i) s.out.write(*s.a * 3 + i);
  };
  Behaviour last{.process = thrice, .drain = [](Script& s) {
                   for (int i = 0; i < 10; ++i) s.out.write(2700 + i);
                 }};
  const std::string tight = "reader: never_skipping, buffer: 1";
  Rig rig;
  rig.add("src", counter(100, 0), "thread: one").add("first", {.process = thrice}, "thread: one");
  rig.add("away", {.process = thrice}).add("back", last, "thread: one").add("dst", collector(seen));
  rig.wire("src.out", "first.a", tight)
      .wire("first.out", "away.a", tight)
      .wire("away.out", "back.a", tight);
  CHECK(rig.wire("back.out", "dst.a", tight).run().failures.empty());
  CHECK(seen == range(0, 2710));
}

TEST_CASE("on a crowded machine, a burst reaches its reader although the producer stays busy") {
  constexpr int count = 30'000;
  std::atomic<int> seen = 0;
  std::atomic<bool> over = false;
  std::vector<std::jthread> crowd(std::min(2 * std::thread::hardware_concurrency(), 16U));
  for (std::jthread& thread : crowd) {
    thread = std::jthread{[](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
      }
    }};
  }
  const auto bursts = [&](Script& s) {
    for (int i = 0; i < 1000; ++i) s.out.write(s.count++);
    while (seen != s.count && !over) {
    }
    if (s.count == count) s.finish();
  };
  Rig rig;
  rig.add("src", {.trigger = always(Trigger::own_loop()), .process = bursts});
  rig.add("dst", {.process = [&](Script& s) { seen += *s.a == seen ? 1 : 0; }});
  rig.wire("src.out", "dst.a", "reader: never_skipping").start();
  CHECK_NOTHROW(wait_until([&] { return seen == count; }));
  over = true;
  CHECK(rig.finish().wire_to("dst.a").ledger.delivered == count);
}

TEST_CASE("what a component writes at its end waits for a fifo reader") {
  const std::string thread = GENERATE("", "thread: one");
  std::vector<int> seen;
  Rig rig;
  rig.add("src", counter(1)).add("dst", collector(seen), thread);
  rig.add("held",
          {.drain =
               [](Script& s) {
                 for (int i = 0; i < 5000; ++i) s.out.write(i);
               }},
          thread);
  rig.wire("src.out", "held.a").wire("held.out", "dst.a").run({.offline = GENERATE(true, false)});
  CHECK(seen == range(0, 5000));
}

TEST_CASE("a sampling reader gets its share when subsampling is wider than the buffer") {
  std::vector<int> seen;
  Behaviour sink{.trigger = always(Trigger::periodic(100ms, 90ms)),
                 .process = [&](Script& s) { seen.push_back(s.a ? *s.a : -1); }};
  Rig rig;
  rig.add("src", counter(300, 1000)).add("dst", sink);
  rig.wire("src.out", "dst.a", "subsampling: 100").run_offline();
  CHECK(seen == std::vector{0, 100, 200, 200});  // The last tick finds that the stream has ended.
}

TEST_CASE("memory that all readers have passed is used again, and none that one still needs") {
  const bool lagging = GENERATE(false, true);
  std::set<const int*> places;
  std::vector<int> values;
  Behaviour slow{.trigger = always(Trigger::at_rate(0.5)), .process = [&](Script& s) {
                   for (const auto sample : s.a.read_all()) values.push_back(*sample);
                 }};
  Rig rig;
  rig.add("source", counter(2000), "outputs: {out: {buffer: 256}}");
  rig.add("quick", {.process = [&](Script& s) { places.insert(&*s.a); }});
  rig.add("other", lagging ? slow : collector(values));
  rig.wire("source.out", "quick.a").wire("source.out", "other.a", "reader: fifo");
  rig.run_offline();
  CHECK(values == range(0, 2000));
  CHECK((places.size() <= 64) == !lagging);
}
