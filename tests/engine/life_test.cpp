#include <latch>
#include <set>
#include <thread>

#include <pthread.h>
#include <sched.h>

#include "rig.hpp"

using namespace test;

namespace {

/// Tells its calls in `story`, and throws on the value 2.
Behaviour fragile(std::string& story) {
  const auto note = [&story](const char* call) {
    return [&story, call](Script&) { story += call; };
  };
  return {.start = note("start "),
          .process =
              [&story](Script& s) {
                if (*s.a == 2) throw std::runtime_error("two is too much");
                story += std::to_string(*s.a) + ' ';
              },
          .reset = note("reset "),
          .drain = note("drain "),
          .stop = note("stop")};
}

}  // namespace

TEST_CASE("an error stops the run by default") {
  std::string story;
  Rig rig;
  const Status status =
      rig.add("src", counter(0)).add("dst", fragile(story)).wire("src.out", "dst.a").run_offline();
  CHECK(story == "start 0 1 stop");
  CHECK(status.failures == std::vector<std::string>{"dst: two is too much"});
  CHECK(status.component("dst").state == NodeState::failed);
}

TEST_CASE("on_error restart goes on with the next sample") {
  std::string story;
  Rig rig;
  rig.add("src", counter(5))
      .add("dst", fragile(story), "on_error: restart")
      .wire("src.out", "dst.a");
  const Status status = rig.run({.offline = GENERATE(true, false), .speed = 100});
  CHECK(story == "start 0 1 stopreset start 3 4 drain stop");
  CHECK(status.failures.empty());
  CHECK(status.component("dst").restarts == 1);
}

TEST_CASE("on_error disable frees the producer and counts what is not read") {
  std::string story;
  Rig rig;
  rig.add("src", counter(500, 0))
      .add("dst", fragile(story), "on_error: disable")
      .wire("src.out", "dst.a", "reader: never_skipping");
  const Status status = rig.run({.offline = GENERATE(true, false)});
  CHECK(story == "start 0 1 stop");
  CHECK(status.failures.empty());
  CHECK(status.wires[0].ledger.dropped(DropCause::halted) == 497);
  CHECK(status.component("dst").why == "was disabled: two is too much");
}

TEST_CASE("a failed start stops those that have started and starts no more") {
  std::string first;
  std::string last;
  Rig rig;
  rig.add("first", fragile(first))
      .add("broken", {.start = [](Script&) { throw 42; }})
      .add("last", fragile(last));
  const Status status = rig.run({.offline = GENERATE(true, false)});
  CHECK(first == "start stop");
  CHECK(last.empty());
  CHECK_THAT(status.failures.at(0), has("broken: threw something"));
}

TEST_CASE("a start that fails is tried again under on_error restart") {
  int attempts = 0;
  Behaviour device = counter(3);
  device.start = [&](Script&) {
    if (++attempts < 4) throw tactus::Error("not plugged in");
  };
  Rig rig;
  const Status status = rig.add("src", device, "on_error: restart")
                            .add("dst", {})
                            .wire("src.out", "dst.a")
                            .run({.speed = 1000});
  CHECK(status.wires[0].ledger.delivered == 3);
  CHECK(status.component("src").restarts == 3);
}

TEST_CASE("a disabled component is never started") {
  std::string story;
  Rig rig;
  rig.add("src", counter(100, 0))
      .add("dst", fragile(story), "enabled: false")
      .wire("src.out", "dst.a", "reader: never_skipping");
  CHECK(rig.run().wires[0].ledger.dropped(DropCause::halted) == 100);
  CHECK(story.empty());
}

TEST_CASE("a stop drains from sources to sinks") {
  std::vector<int> seen;
  std::latch release{1};
  Behaviour holder = relay();
  holder.start = [](Script& s) { s.wake_at(s.now() + 24h); };
  holder.drain = [](Script& s) { s.out.write(-1); };
  Behaviour slow{.trigger = always(GENERATE(Trigger::any(), Trigger::periodic(1h))),
                 .process = [&](Script& s) {
                   release.wait();
                   if (s.a.arrived()) seen.push_back(*s.a);
                 }};
  Rig rig;
  rig.add("src", counter(0, 0)).add("mid", holder).add("dst", slow);
  rig.wire("src.out", "mid.a", "reader: never_skipping")
      .wire("mid.out", "dst.a", "reader: never_skipping")
      .start();
  wait_until([&] { return rig.status().wires[0].ledger.produced > 100; });
  rig.send("stop");
  release.count_down();
  const Status status = rig.finish();
  std::vector<int> expected = range(0, static_cast<int>(status.wires[0].ledger.produced));
  expected.push_back(-1);
  CHECK(seen == expected);
}

TEST_CASE("a component that will not stop is named and the others still drain") {
  std::atomic<bool> release = false;
  std::atomic<bool> entered = false;
  std::string story;
  Rig rig;
  rig.add("mule", {.trigger = always(Trigger::at_rate(1)), .process = [&](Script& s) {
                     s.out.write(1);
                     entered = true;
                     release.wait(false);
                   }});
  const bool offline = GENERATE(false, true);
  rig.add("dst", fragile(story))
      .wire("mule.out", "dst.a")
      .start({.offline = offline, .stop_timeout = 1s});
  wait_until([&] { return entered.load(); });
  rig.send("stop");
  const Status status = rig.finish();
  CHECK(status.failures ==
        std::vector<std::string>{"mule: did not stop within 1 s: it is still in process"});
  CHECK(status.component("mule").state == NodeState::stuck);
  if (!offline) CHECK(story == "start 1 drain stop");
  release = true;
  release.notify_all();
  wait_until([&] { return !rig.has_stuck_thread(); });
}

TEST_CASE("a never_skipping cycle is named") {
  const auto twice = [](Script& s) {
    s.out.write(0);
    s.out.write(0);
  };
  const std::string thread = GENERATE("", "thread: one");
  Rig rig;
  rig.add("src", counter(0))
      .add("ping", {.process = twice}, thread)
      .add("pong", {.process = twice}, thread)
      .wire("src.out", "ping.a");
  rig.wire("ping.out", "pong.a", "reader: never_skipping")
      .wire("pong.out", "ping.b", "reader: never_skipping");
  const Status status = rig.run({.offline = GENERATE(true, false)});
  REQUIRE(status.failures.size() == 1);
  CHECK_THAT(status.failures[0], has("deadlock: ") && has("'ping' is held up by pong.a") &&
                                     has("'pong' is held up by ping.b"));
}

TEST_CASE("a deadlock through a synchronized component is named") {
  Rig rig;
  rig.add("src", counter(0, 0)).add("join", {.trigger = always(Trigger::synchronized())});
  rig.wire("src.out", "join.a", "reader: never_skipping").wire("src.more", "join.b");
  const Status status = rig.run({.offline = GENERATE(true, false)});
  CHECK_THAT(status.failures.at(0), has("'src' is held up by join.a") &&
                                        has("'join' waits for a sample on 'b' (from src.more)"));
}

TEST_CASE("offline, a deadlock beside a running timer ends the run at the same point each time") {
  const double rate = GENERATE(0.0, 100.0);
  const auto ticks = [rate] {
    std::vector<int> seen;
    Rig rig;
    rig.add("src", counter(0, rate)).add("join", {.trigger = always(Trigger::synchronized())});
    rig.add("timer", counter(0, rate)).add("dst", collector(seen)).wire("timer.out", "dst.a");
    rig.wire("src.out", "join.a", "reader: never_skipping").wire("src.more", "join.b");
    CHECK_THAT(rig.run_offline().failures.at(0), has("'src' is held up by join.a"));
    return seen.size();
  };
  const std::size_t first = ticks();
  CHECK(first < 2000);
  CHECK(ticks() == first);
}

TEST_CASE("offline, what a coming command will set free is no deadlock") {
  Rig rig;
  rig.add("src", counter(100, 1000));
  rig.add("idle", {}).add("join", {.trigger = always(Trigger::synchronized())});
  rig.add("timer", counter(500)).wire("src.more", "idle.a").wire("idle.out", "join.b");
  rig.wire("src.out", "join.a", "reader: never_skipping").at(3s, "halt join.a");
  const Status status = rig.run_offline();
  CHECK(status.failures.empty());
  CHECK(status.wire_to("join.a").ledger.produced == 100);
}

TEST_CASE("properties and actions take effect between calls") {
  std::vector<int> seen;
  Rig rig;
  rig.add("src", counter(6)).add("dst", collector(seen));
  rig.add("gain", {.process = [](Script& s) { s.out.write(*s.a * static_cast<int>(s.level)); },
                   .changed =
                       [](Script& s) {
                         if (s.level == 13) s.level.reject("is unlucky");
                       },
                   .action = [](Script& s) { s.out.write(-1); }});
  rig.wire("src.out", "gain.a").wire("gain.out", "dst.a");
  rig.at(20ms, "set gain.level=10")
      .at(35ms, "set gain.level=13")
      .at(45ms, "do gain.poke")
      .run_offline();
  CHECK(seen == std::vector{0, 1, 20, 30, 40, -1, 50});
  CHECK(rig.messages() == "gain: level keeps its value: is unlucky\n");
}

TEST_CASE("a wrong command says what is wrong") {
  Rig rig;
  const auto plan = rig.add("src", counter(1)).add("dst", {}).wire("src.out", "dst.a").plan();
  const auto parse = [&](const char* text) { tactus::engine::parse_command(plan, text); };
  CHECK_THROWS_WITH(parse("set scr.level=1"), "there is no component 'scr'; did you mean 'src'?");
  CHECK_THROWS_WITH(parse("set src.level=2 kHz"),
                    "src.level: must be from 0 Hz to 1000 Hz, not '2 kHz'");
  CHECK_THROWS_WITH(parse("do src.pok"), "'src' has no action 'pok'; did you mean 'poke'?");
  CHECK_THROWS_WITH(parse("halt src.more"), has("no wire starts or ends at 'src.more'"));
  CHECK_THROWS_WITH(parse("jump"), has("is no command"));
}

TEST_CASE("missed deadlines are counted") {
  const Behaviour slow{
      .process = [](Script& s) { std::this_thread::sleep_for(*s.a == 0 ? 2ms : 3ms); }};
  Rig rig;
  rig.add("src", counter(4))
      .add("tight", slow, "deadline: 1 ms")
      .add("loose", slow, "deadline: 1 h");
  const Status status = rig.wire("src.out", "tight.a")
                            .wire("src.out", "loose.a")
                            .run({.offline = GENERATE(true, false)});
  CHECK(status.component("tight").deadline_misses == 4);
  CHECK(status.component("loose").deadline_misses == 0);
}

TEST_CASE("each component has a thread of its own unless it names a shared one") {
  std::mutex mutex;
  std::map<std::string, std::set<std::thread::id>> threads;
  const auto tracing = [&](const std::string& name) {
    const auto note = [&, name](Script&) {
      const std::lock_guard lock{mutex};
      threads[name].insert(std::this_thread::get_id());
    };
    return Behaviour{.start = note, .process = note, .drain = note, .stop = note};
  };
  Rig rig;
  rig.add("src", counter(3))
      .add("x", tracing("x"), "thread: one")
      .add("y", tracing("y"), "thread: one")
      .add("z", tracing("z"));
  rig.wire("src.out", "x.a").wire("src.out", "y.a").wire("src.out", "z.a").run({.speed = 100});
  CHECK(threads["x"].size() == 1);
  CHECK(threads["z"].size() == 1);
  CHECK(threads["x"] == threads["y"]);
  CHECK(threads["x"] != threads["z"]);
}

TEST_CASE("priority and cpu are applied or else warned of once") {
  int policy = 0;
  sched_param parameters{};
  cpu_set_t cpus;
  const int cpu = sched_getcpu();
  Rig rig;
  rig.add("x",
          {.start =
               [&](Script&) {
                 pthread_getschedparam(pthread_self(), &policy, &parameters);
                 sched_getaffinity(0, sizeof cpus, &cpus);
               }},
          "priority: 7, cpu: " + std::to_string(cpu));
  rig.add("y", {}, "priority: 8, cpu: 1000").run();
  CHECK(CPU_COUNT(&cpus) == 1);
  CHECK(CPU_ISSET(cpu, &cpus));
  CHECK_THAT(rig.messages(), has("y: cpu 1000 is not available"));
  if (policy == SCHED_FIFO) {
    CHECK(parameters.sched_priority == 7);
  } else {
    CHECK_THAT(rig.messages(), has("real-time priority is not permitted"));
  }
  CHECK(split(rig.messages()).size() == (policy == SCHED_FIFO ? 1 : 2));
}

TEST_CASE("the threads of an idle diagram do not wake up") {
  Rig rig;
  rig.add("idle-src", counter(0, 1e-4))
      .add("idle-dst", {})
      .wire("idle-src.out", "idle-dst.a")
      .start();
  wait_until([&] { return rig.status().component("idle-dst").calls == 1; });
  const auto time_on_cpu = [] {
    std::string all;
    for (const auto& task : std::filesystem::directory_iterator{"/proc/self/task"}) {
      if (read_file(task.path() / "comm").starts_with("idle-"))
        all += read_file(task.path() / "schedstat");
    }
    return all;
  };
  REQUIRE(split(time_on_cpu()).size() == 2);
  wait_until([&] {  // A thread that polled, however slowly, would never get through such a stretch.
    const std::string before = time_on_cpu();
    std::this_thread::sleep_for(1100ms);
    return time_on_cpu() == before;
  });
}

TEST_CASE("a flood of warnings is thinned out and owned up to") {
  Rig rig;
  rig.add("noisy", {.start = [](Script& s) {
            for (int i = 0; i < 1000; ++i) s.warn("again");
          }});
  rig.run_offline();
  CHECK(split(rig.messages()).size() < 100);
  CHECK_THAT(rig.messages(), has("more messages were left out"));
}

TEST_CASE("writing in stop is an error and not a silent loss") {
  Rig rig;
  rig.add("late", {.stop = [](Script& s) { s.out.write(1); }});
  CHECK_THAT(rig.run_offline().failures.at(0), has("write last samples in drain()"));
}

TEST_CASE("a port that is added too late fails its component, and not the process") {
  const bool writes = GENERATE(true, false);
  std::optional<tactus::Output<int>> out;
  std::optional<tactus::Input<int>> in;
  Rig rig;
  rig.add("late", {.start = [&](Script& s) {
            if (writes) {
              out.emplace(&s, "out2").write(1);
            } else {
              in.emplace(&s, "in2").try_read();
            }
          }});
  const Status status = rig.run_offline();
  REQUIRE(status.failures.size() == 1);
  CHECK_THAT(status.failures[0], has("2' was added after configure()"));
}
