// A master here and an agent in another network namespace, with a cable between that can fail.

#include <csignal>

#include "site.hpp"

using namespace test;

namespace {

struct Pair {
  Words agent_words(const Words& more = {}) const {
    return Words{"agent", "--name", "north", "--peer", Neighbour::our_address} + more;
  }
  Words run_words(const Words& more = {}) const {
    return Words{"run", "chain.yaml", "--peer", Neighbour::address, "--report", "report.json"} +
           more;
  }

  /// Both ways. `rule` chooses the packets.
  void drop(const std::string& rule) const {
    const std::string script =
        "nft 'add table ip t; add chain ip t c { type filter hook input priority 0; }; "
        "add rule ip t c iifname eth0 " +
        rule + " drop'";
    shell(script);
    far.shell(script);
  }
  void mend() const {
    shell("nft flush ruleset");
    far.shell("nft flush ruleset");
  }

  json info(const std::string& file) const {
    return json::parse(run_tactus({"info", file, "--json"}, site.path()).out);
  }

  Site site;
  Neighbour far;
};

}  // namespace

TEST_CASE("with 5 % loss a lossless wire delivers all in order, and a lossy one counts exactly") {
  if (!isolate()) return;
  const Pair pair;
  pair.drop("numgen random mod 100 < 5");
  const Process agent{pair.site, pair.agent_words({"--skew", "3s,100"}), &pair.far};
  const std::string reader = GENERATE("never_skipping", "fifo");
  const Outcome outcome =
      Process{pair.site, pair.run_words({"--set", "rate=1kHz", "--set", "count=2000", "--set",
                                         "buffer=8", "--set", "reader=" + reader})}
          .program.wait();
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  const json wire = wire_to(pair.site.report(), "gain.in");
  const std::vector<std::int64_t> numbers = pair.site.numbers();
  CHECK(wire["produced"] == 2000);
  CHECK(wire["delivered"] == numbers.size());
  CHECK(std::ranges::adjacent_find(numbers, std::greater_equal{}) == numbers.end());
  if (reader == "fifo") {
    CHECK(dropped(wire, "network") > 0);
  } else {
    CHECK(numbers == counting_to(2000));
  }
}

TEST_CASE("a cut link is reported at both ends, and the streams resume when it returns") {
  if (!isolate()) return;
  const Pair pair;
  const Process agent{pair.site, pair.agent_words(), &pair.far};
  const std::string reader = GENERATE("never_skipping", "fifo");
  Process run{pair.site, pair.run_words({"--set", "reader=" + reader})};
  run.await_delivery("log.in", 20);
  pair.drop("");
  run.await_message("host 'north': does not answer");
  agent.await_message("hears nothing from the master; its clock holds over");
  // Long enough for DDS to give the other side up.
  const std::int64_t cut_at = run.status()["duration_ns"];
  run.await_status(
      [&](const json& status) { return status["duration_ns"] > cut_at + 3'000'000'000; });
  pair.mend();
  run.await_message("answers again");
  run.await_delivery("log.in", 400);
  run.ctl({"stop"});
  const Outcome outcome = run.program.wait();
  INFO(outcome.err);
  CHECK(outcome.code == 0);

  const json wire = wire_to(pair.site.report(), "gain.in");
  CHECK(wire["delivered"] == pair.site.numbers().size());
  CHECK((dropped(wire, "network") == 0) == (reader == "never_skipping"));
  if (reader == "never_skipping") CHECK(pair.site.numbers() == counting_to(wire["produced"]));
}

TEST_CASE("a killed agent is reported, its recording stays readable, and a new one joins the run") {
  if (!isolate()) return;
  const Pair pair;
  std::optional<Process> agent{std::in_place, pair.site, pair.agent_words(), &pair.far};
  Process run{pair.site, pair.run_words({"--record", "{host}.mcap", "--set", "reader=fifo"})};
  run.await_status([](const json& status) {
    return named(status["components"], "record/north")["counters"].value("recorded", 0) > 0;
  });
  agent.reset();
  run.await_message("host 'north': does not answer");
  CHECK(pair.info("north.mcap")["message_count"] > 0);
  CHECK(pair.info("north.mcap")["complete"] == false);

  const bool comes_back = GENERATE(true, false);
  if (comes_back) {
    agent.emplace(pair.site, pair.agent_words(), &pair.far);
    run.await_message("its agent has been started again");
    run.await_delivery("log.in", 50);
  }
  run.program.signal(SIGTERM);
  const Outcome outcome = run.program.wait();
  INFO(outcome.err);
  CHECK(outcome.code == (comes_back ? 0 : 1));
  CHECK(dropped(wire_to(pair.site.report(), "gain.in"), "network") > 0);
  CHECK(pair.info("master.mcap")["complete"] == true);
  if (comes_back) CHECK(pair.info("north-before-restart-1.mcap")["message_count"] > 0);
}

TEST_CASE("a killed master is reported, and the host closes its recording and takes the next") {
  if (!isolate()) return;
  const Pair pair;
  const Process agent{pair.site, pair.agent_words(), &pair.far};
  const bool waits = GENERATE(true, false);
  std::optional<Process> run{
      std::in_place, pair.site,
      pair.run_words({"--record", "{host}.mcap", "--host-timeout", waits ? "3s" : "0"})};
  run->await_delivery("log.in", 20);
  run.reset();
  agent.await_message("hears nothing from the master");
  if (waits) agent.await_message("ends its share: the master has been silent");

  const Outcome next = Process{pair.site, pair.run_words({"--set", "count=10"})}.program.wait();
  INFO(next.err);
  CHECK(next.code == 0);
  CHECK(pair.site.numbers() == counting_to(10));
  CHECK(pair.info("north.mcap")["complete"] == true);
}

TEST_CASE("a second master is refused, and the first runs on") {
  if (!isolate()) return;
  const Pair pair;
  // With an interface and no peer, they find each other by multicast.
  const Process agent{pair.site, {"agent", "--name", "north", "--interface", "eth0"}, &pair.far};
  const Words words{"run", "chain.yaml", "--interface", "eth0", "--clock", "system"};
  Process first{pair.site, words};
  first.await_delivery("log.in", 1);
  const Outcome second =
      Process{pair.site, words + Words{"--set", "log.file=other.csv"}}.program.wait();
  CHECK(second.code == 1);
  CHECK_THAT(second.err, has("serves another master"));
  first.await_delivery("log.in", 10);
  first.ctl({"stop"});
  CHECK_THAT(first.program.wait().err, has("none lost"));
}
