#include "rig.hpp"

using namespace test;

namespace {

/// Passes each sample on `by` later, as a slow sensor link would.
Behaviour delay(Duration by) {
  auto held = std::make_shared<std::deque<std::tuple<Time, int, Time>>>();
  return {.process =
              [=](Script& s) {
                if (s.a.arrived()) held->emplace_back(s.now() + by, *s.a, s.a.timestamp());
                for (; !held->empty() && std::get<0>(held->front()) <= s.now(); held->pop_front()) {
                  s.out.write(std::get<1>(held->front()), std::get<2>(held->front()));
                }
                if (!held->empty()) s.wake_at(std::get<0>(held->front()));
              },
          .reset = [=](Script&) { held->clear(); }};
}

}  // namespace

TEST_CASE("a late sample keeps its timestamp and stays late") {
  std::vector<std::tuple<int, Time, Time>> seen;
  Rig rig;
  rig.add("gnss", player({{100s, 1}}))
      .add("link", delay(250ms))
      .add("imu", player({{100100ms, 2}, {100300ms, 3}}));
  rig.add("fuse", {.process = [&](Script& s) {
            const auto& in = s.a.arrived() ? s.a : s.b;
            seen.emplace_back(*in, in.timestamp(), in.issued());
          }});
  const Status status = rig.wire("gnss.out", "link.a")
                            .wire("link.out", "fuse.a")
                            .wire("imu.out", "fuse.b")
                            .run_offline();
  CHECK(seen ==
        decltype(seen){{2, 100100ms, 100100ms}, {1, 100s, 100250ms}, {3, 100300ms, 100300ms}});
  CHECK(status.elapsed == 300ms);
}

TEST_CASE("the clock starts at the earliest file or at 0 offline or at UTC live") {
  const bool offline = GENERATE(true, false);
  const bool with_files = GENERATE(true, false);
  Time first{};
  Rig rig;
  rig.add("tick", {.trigger = always(Trigger::at_rate(1)), .process = [&](Script& s) {
                     first = s.timestamp();
                     s.finish();
                   }});
  if (with_files)
    rig.add("x", player({{5001ms, 0}})).add("y", player({{5s, 0}})).add("empty", player({}));
  const Time before = std::chrono::system_clock::now().time_since_epoch();
  rig.run({.offline = offline});
  if (with_files || offline) {
    CHECK(first == (with_files ? 5s : 0s));
  } else {
    CHECK(first >= before - 1s);
    CHECK(first <= std::chrono::system_clock::now().time_since_epoch() + 1s);
  }
}

TEST_CASE("a live run issues no sample before its time") {
  Duration least_lateness = tactus::forever;
  Rig rig;
  rig.add("src", player({{10s, 0}, {11s, 0}, {14s, 0}}));
  rig.add("dst", {.process = [&](Script& s) {
            least_lateness = std::min(least_lateness, s.a.issued() - s.a.timestamp());
          }});
  const auto begin = std::chrono::steady_clock::now();
  CHECK(rig.wire("src.out", "dst.a").run({.speed = 50}).wires[0].ledger.delivered == 3);
  CHECK(least_lateness >= 0s);
  CHECK(std::chrono::steady_clock::now() - begin >= 80ms);
}

TEST_CASE("what is due at the end of the duration does not run") {
  Rig rig;
  rig.add("src", counter(0)).add("dst", {}).wire("src.out", "dst.a");
  const Status status = rig.run_offline(1s);
  CHECK(status.wires[0].ledger.delivered == 100);
  CHECK(status.elapsed == 1s);
  CHECK(rig.run({.speed = 100, .duration = 1s}).wires[0].ledger.produced <= 100);
  CHECK(rig.run_offline(0s).wires[0].ledger.produced == 0);
}

TEST_CASE("offline a component runs after all that is upstream of it whatever the written order") {
  std::vector<int> differences;
  Rig rig;
  rig.add("join", {.trigger = [](const Script& s) { return Trigger::triggered_by(s.a); },
                   .process = [&](Script& s) { differences.push_back(*s.a - *s.b); }});
  rig.add("second", relay()).add("first", relay()).add("src", counter(3));
  rig.wire("src.out", "join.a")
      .wire("src.out", "first.a")
      .wire("first.out", "second.a")
      .wire("second.out", "join.b")
      .run_offline();
  CHECK(differences == std::vector{0, 0, 0});
}

TEST_CASE("a feedback wire costs one microstep") {
  std::vector<int> sums;
  Rig rig;
  rig.add("src", counter(5)).add("back", relay()).add("dst", collector(sums));
  rig.add("sum", {.trigger = [](const Script& s) { return Trigger::triggered_by(s.a); },
                  .process = [](Script& s) { s.out.write(*s.a + (s.b ? *s.b : 0)); }});
  rig.wire("src.out", "sum.a")
      .wire("sum.out", "back.a")
      .wire("back.out", "sum.b")
      .wire("sum.out", "dst.a");
  const Status status = rig.run_offline();
  CHECK(sums == std::vector{0, 1, 3, 6, 10});
  CHECK(status.wire_to("sum.b").feedback);
  CHECK_FALSE(status.wire_to("back.a").feedback);
}

TEST_CASE("a feedback loop runs until it has settled and then ends") {
  int calls = 0;
  const std::string thread = GENERATE("", "thread: one");
  Rig rig;
  rig.add("src", player({{0s, 2000}})).add("back", relay(), thread);
  rig.add("down",
          {.process =
               [&](Script& s) {
                 ++calls;
                 if (const int value = s.a.arrived() ? *s.a : *s.b; value > 0)
                   s.out.write(value - 1);
               }},
          thread);
  const Status status = rig.wire("src.out", "down.a")
                            .wire("down.out", "back.a")
                            .wire("back.out", "down.b")
                            .run({.offline = GENERATE(true, false)});
  CHECK(calls == 2001);
  CHECK(status.wire_to("down.b").ledger.total_dropped() == 0);
}

TEST_CASE("a loop with a timer in it ends with its source") {
  const bool periodic = GENERATE(true, false);
  Rig rig;
  rig.add("src", counter(10)).add("control", {.process = [](Script& s) { s.out.write(1); }});
  rig.add("plant", periodic ? counter(0, 1000) : delay(3ms));
  rig.wire("src.out", "control.a").wire("control.out", "plant.a").wire("plant.out", "control.b");
  const Status status = rig.run({.offline = GENERATE(true, false)});
  CHECK(status.wire_to("control.a").ledger.delivered == 10);
  CHECK(status.component("plant").state == NodeState::finished);
}

TEST_CASE("a periodic component drives a loop that nothing else feeds") {
  Rig rig;
  rig.add("control", relay())
      .add("plant", counter(50))
      .wire("control.out", "plant.a")
      .wire("plant.out", "control.a");
  const Status status = rig.run_offline();
  CHECK(status.wire_to("control.a").ledger.delivered == 50);
  CHECK(status.wire_to("plant.a").feedback);
}

TEST_CASE("a feedback loop that never lets time pass is named") {
  Rig rig;
  rig.add("src", counter(0)).add("echo", {.process = [](Script& s) { s.out.write(0); }});
  const Status status = rig.wire("src.out", "echo.a").wire("echo.out", "echo.b").run_offline();
  CHECK_THAT(status.failures.at(0),
             has("echo.out -> echo.b: this feedback loop went round a million times"));
}

TEST_CASE("a seek flushes the wires and resets each component and revives those that have ended") {
  std::vector<int> seen;
  int resets = 0;
  Behaviour sink = collector(seen);
  sink.reset = [&](Script& s) { resets += s.a ? 100 : 1; };
  Rig rig;
  rig.add("src", player({{10s, 0}, {11s, 1}, {12s, 2}, {13s, 3}}))
      .add("dst", sink)
      .add("short", player({{11s, 7}}))
      .add("blocked", {});
  rig.wire("src.out", "dst.a").wire("src.out", "blocked.a").wire("short.out", "blocked.b");
  const Status status = rig.at(0s, "block blocked.a")
                            .at(2500ms, "seek 1 s")
                            .at(2500ms, "resume blocked.a")
                            .run_offline();
  CHECK(seen == std::vector{0, 1, 2, 1, 2, 3});
  CHECK(resets == 1);
  CHECK(status.wire_to("blocked.a").ledger.dropped(DropCause::flushed) == 3);
  CHECK(status.wire_to("blocked.b").ledger.delivered == 2);
  CHECK(status.elapsed == 4500ms);
}

TEST_CASE("a looping run starts over until it is stopped") {
  std::vector<int> seen;
  Behaviour sink = collector(seen);
  sink.drain = [&](Script& s) {
    if (seen.size() == 9) s.stop_run();
  };
  Rig rig;
  rig.add("src", player({{1000ms, 0}, {1001ms, 1}, {1002ms, 2}}))
      .add("dst", sink)
      .wire("src.out", "dst.a");
  rig.run({.offline = GENERATE(true, false), .loop = true});
  CHECK(seen == std::vector{0, 1, 2, 0, 1, 2, 0, 1, 2});
}

TEST_CASE("seeking a busy live run loses nothing unseen") {
  std::atomic<int> resets = 0;
  int out_of_order = 0;
  Rig rig;
  rig.add("src", counter(0, 0))
      .add("mid", {.trigger = always(Trigger::own_loop()), .process = [](Script& s) {
                     while (s.a.read()) s.out.write(*s.a);
                   }});
  rig.add("dst",
          {.process = [&](Script& s) { out_of_order += *s.a < std::exchange(s.count, *s.a); },
           .reset =
               [&](Script& s) {
                 s.count = 0;
                 ++resets;
               }});
  rig.wire("src.out", "mid.a", "reader: never_skipping")
      .wire("mid.out", "dst.a", "reader: never_skipping")
      .start();
  for (int i = 1; i <= 20; ++i) {
    rig.send("seek 0");
    wait_until([&] { return resets == i; });
  }
  rig.send("stop");
  for (const auto& wire : rig.finish().wires)
    CHECK(wire.ledger.total_dropped() == wire.ledger.dropped(DropCause::flushed));
  CHECK(out_of_order == 0);
}

TEST_CASE("a component can supply the clock and the others wait for it") {
  std::vector<Time> ticks;
  Rig rig;
  rig.top("clock: gnss")
      .add("gnss", {.trigger = always(Trigger::any().as_source()),
                    .action = [](Script& s) { s.set_clock(5000s); }});
  rig.add("tick", {.trigger = always(Trigger::at_rate(1000)), .process = [&](Script& s) {
                     ticks.push_back(s.now());
                     if (ticks.size() == 5) s.stop_run();
                   }});
  rig.start();
  wait_until([&] { return rig.status().component("gnss").state == NodeState::waiting; });
  CHECK(rig.status().component("tick").why ==
        "waits for the first time from 'gnss', which supplies the clock");
  rig.send("do gnss.poke");
  rig.finish();
  CHECK(std::ranges::is_sorted(ticks));
  CHECK(ticks.front() >= 5000s);
  CHECK(ticks.back() < 5100s);
}

TEST_CASE("a clock component that ends without a reading fails the run") {
  Rig rig;
  rig.top("clock: gnss").add("gnss", counter(1)).add("tick", counter(0));
  CHECK_THAT(rig.run().failures.at(0), has("gnss: was to supply the clock"));
}

TEST_CASE("seeds follow the diagram's seed and the component's name") {
  const auto seeds = [](const std::string& seed) {
    std::vector<std::uint64_t> result;
    const Behaviour note{.start = [&](Script& s) { result.push_back(s.seed()); }};
    Rig{}.top("seed: " + seed).add("x", note).add("y", note).run_offline();
    return result;
  };
  CHECK(seeds("1") == seeds("1"));
  CHECK(seeds("1")[0] != seeds("1")[1]);
  CHECK(seeds("1")[0] != seeds("2")[0]);
}

TEST_CASE("a supplied clock steps on two readings that agree and makes up no ticks") {
  std::atomic<std::uint64_t> ticks = 0;
  std::atomic<Time> last{};
  const std::vector<Time> readings{5000s, 9000000s, 5000s, 80000s, 80000s};
  Rig rig;
  rig.top("clock: gnss")
      .add("gnss", {.trigger = always(Trigger::any().as_source()),
                    .action = [&](Script& s) { s.set_clock(readings.at(s.count++)); }});
  rig.add("tick", {.trigger = always(Trigger::at_rate(100)), .process = [&](Script& s) {
                     ++ticks;
                     last = s.timestamp();
                   }});
  rig.start({.duration = 1h});
  wait_until([&] { return rig.status().component("gnss").state == NodeState::waiting; });
  rig.send("do gnss.poke");
  wait_until([&] { return ticks > 0; });
  for (int i = 0; i < 4; ++i) rig.send("do gnss.poke");
  wait_until([&] { return last.load() >= 80000s; });
  rig.send("stop");
  const Status status = rig.finish();
  CHECK(last.load() < 81000s);
  CHECK(status.elapsed < 1h);
  CHECK(static_cast<double>(ticks) <= 100 * tactus::to_seconds(status.elapsed) + 3);
  CHECK_THAT(rig.messages(), has("the clock steps forwards"));
}

TEST_CASE("a timer that never lets time pass is named") {
  const auto again = [](Script& s) { s.wake_at(Time{100ms}); };
  Rig rig;
  rig.add("slip",
          {.trigger = always(Trigger::any().as_source()), .start = again, .process = again});
  CHECK_THAT(rig.run_offline().failures.at(0), has("slip: its timer fired a million times"));
}

TEST_CASE("the rounds of a loop are a period apart") {
  std::vector<int> seen;
  Rig rig;
  rig.add("src", player({{10s, 0}, {11s, 1}, {12s, 2}})).add("dst", collector(seen));
  rig.wire("src.out", "dst.a").run({.offline = true, .duration = 7s, .loop = true});
  CHECK(seen == std::vector{0, 1, 2, 0, 1, 2, 0});
}

TEST_CASE("files far apart in time and commands past the end are pointed out") {
  Rig rig;
  rig.add("near", player({{0s, 0}})).add("far", player({{240h, 0}})).at(1000h, "do far.poke");
  rig.run_offline();
  CHECK_THAT(rig.messages(), has("far: its data starts 10 days after that of 'near'"));
  CHECK_THAT(rig.messages(), has("the run ended before the time of 1 of its commands"));
}
