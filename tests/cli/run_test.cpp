#include <csignal>
#include <thread>

#include <nlohmann/json.hpp>
#include <sched.h>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/program.hpp"

using namespace test;
using nlohmann::json;

namespace {

constexpr const char* scaled_sine = R"(tactus: 1
name: Scaled sine
parameters:
  out: sine.csv
components:
  wave:
    type: core.signal
    properties: {shape: sine, rate: 100 Hz, count: 500}
  gain:
    type: core.gain
    properties: {gain: 2.5}
  log:
    type: io.csv_writer
    properties: {file: "${out}"}
wires:
  - wave.out -> gain.in
  - {from: gain.out, to: log.in, reader: never_skipping}
)";

struct Folder : Scratch {
  Folder() { write("sine.yaml", scaled_sine); }
  Outcome run(std::vector<std::string> options) const {
    options.insert(options.begin(), {"run", "sine.yaml"});
    return run_tactus(options, path());
  }
};

}  // namespace

TEST_CASE("a diagram runs offline to the right values with a summary and a report") {
  const Folder folder;
  const Outcome outcome = folder.run(
      {"--offline", "--set", "out=new/x.csv", "--set", "gain.gain=4", "--report", "r/r.json"});
  CHECK(outcome.code == 0);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, has("Scaled sine: finished after 4.99 s") &&
                              has("1,000 samples delivered over 2 wires, none lost"));
  const auto rows = split(folder.read("new/x.csv"));
  REQUIRE(rows.size() == 501);
  CHECK(rows[0] == "time_s,value");
  CHECK(rows[26] == "0.25,4");

  const json report = json::parse(folder.read("r/r.json"));
  CHECK(report["components"][1]["calls"] == 500);
  json wire = report["wires"][1];
  for (const char* key : {"repeated", "rate_hz", "buffer", "feedback"}) wire.erase(key);
  CHECK(wire ==
        json::parse(
            R"({"from": "gain.out", "to": "log.in", "reader": "never_skipping", "produced": 500,
    "delivered": 500, "dropped": {}, "pending": 0, "latency_ns": {"p50": 0, "p99": 0, "max": 0}})"));
}

TEST_CASE("the summary points out lost samples and missed deadlines") {
  const Folder folder;
  std::string diagram = scaled_sine;
  diagram.replace(diagram.find("  log:"), 0, "    deadline: 1 ns\n");
  folder.write("sine.yaml", diagram);
  const Outcome outcome = folder.run(
      {"--offline", "--at", "1s: halt wave.out", "--at", "2s: resume wave.out", "--report", "-"});
  CHECK_THAT(outcome.err, has("100 lost") &&
                              has("wave.out -> gain.in: 400 of 500 delivered; 100 halted") &&
                              has("gain missed its deadline of 1 ns in 400 of 400 calls"));
  CHECK(json::parse(outcome.out)["wires"][0]["dropped"] == json{{"halted", 100}});
}

TEST_CASE("offline output is byte-identical on one core or all and beside busy loops") {
  const Scratch folder;
  folder.write("tangle.yaml", R"(tactus: 1
components:
  car: {type: sim.vehicle}
  local: {type: gnss.to_local}
  noise: {type: core.signal, properties: {shape: noise, rate: 333 Hz, count: 9000}}
  east: {type: core.field, properties: {field: position.x}}
  late: {type: core.delay, properties: {delay: 70 ms}}
  both: {type: core.merge}
  sum: {type: core.arithmetic}
  log: {type: io.csv_writer, properties: {file: "-"}}
wires:
  - car.gnss -> local.in
  - local.out -> east.in
  - east.out -> late.in
  - late.out -> both.in1
  - {from: noise.out, to: both.in2, reader: last_or_next}
  - both.out -> sum.a
  - {from: sum.out, to: sum.b, reader: sampling}
  - sum.out -> log.in
)");
  const auto run = [&](std::vector<std::string> prefix, const std::string& seed = "1") {
    prefix.insert(prefix.end(), {tactus_program(), "run", "tangle.yaml", "--offline", "--seed",
                                 seed, "--report", "r.json"});
    const Outcome outcome = Program{prefix, folder.path()}.wait();
    INFO(outcome.err);
    REQUIRE(outcome.code == 0);
    return outcome.out + folder.read("r.json");
  };
  const std::string first = run({});
  CHECK(split(first).size() > 9000);
  CHECK((run({}) == first));
  CHECK((run({"taskset", "-c", std::to_string(sched_getcpu())}) == first));
  CHECK((run({}, "2") != first));

  const auto spin = [](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
    }
  };
  const std::array<std::jthread, 3> load{std::jthread{spin}, std::jthread{spin},
                                         std::jthread{spin}};
  CHECK((run({}) == first));
}

TEST_CASE("Ctrl-C and SIGTERM drain the diagram and SIGUSR1 tells what it is doing") {
  const int signal = GENERATE(SIGINT, SIGTERM);
  const std::string mode = GENERATE("--offline", "--speed=1");
  const Folder folder;
  Program program{{tactus_program(), "run", "sine.yaml", mode, "--set", "wave.count=0", "--set",
                   "wave.rate=0", "--report", "r.json"},
                  folder.path()};
  wait_until([&] {
    std::error_code absent;
    return std::filesystem::file_size(folder / "sine.csv", absent) > 1000 && !absent;
  });
  program.signal(SIGUSR1);
  wait_until([&] { return program.err().find("gain.out -> log.in: ") != std::string::npos; });
  program.signal(signal);
  const Outcome outcome = program.wait();
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.err, has("Scaled sine: stopped after"));
  const json wires = json::parse(folder.read("r.json"))["wires"];
  CHECK(wires[0]["pending"] == 0);
  CHECK(wires[0]["delivered"] == wires[1]["delivered"]);
  CHECK(std::ranges::count(folder.read("sine.csv"), '\n') == wires[1]["produced"].get<int>() + 1);
}

TEST_CASE("bad usage exits with 2 and says what is wrong before anything is written") {
  using Words = std::vector<std::string>;
  const auto [options, message] = GENERATE(table<Words, std::string>({
      {Words{"--set", "ot=x"}, "did you mean 'out'?"},
      {Words{"--set", "out"}, "write it as NAME=VALUE"},
      {Words{"--set", "wave.rate=-1"}, "--set wave.rate: wave.rate: must be from 0 Hz"},
      {Words{"--set", "out=sine.yaml"}, "would overwrite sine.yaml"},
      {Words{"--report", "sine.csv"}, "log.file and the report would both write"},
      {Words{"--speed", "0"}, "--speed '0': the speed must be"},
      {Words{"--duration", "soon"}, "--duration 'soon': "},
      {Words{"--at", "halt wave.out"}, "TIME: COMMAND"},
      {Words{"--at", "1: set log.file=x"}, "log.file cannot change while running"},
      {Words{"--ofline"}, "--ofline"},
  }));
  const Folder folder;
  const Outcome outcome = folder.run(options);
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, has(message));
  CHECK(folder.read("sine.yaml") == scaled_sine);
  CHECK_FALSE(std::filesystem::exists(folder / "sine.csv"));
}

TEST_CASE("a run that fails exits with 1") {
  const Folder folder;
  const Outcome outcome = folder.run({"--offline", "--set", "out=/dev/full", "--report", "r.json"});
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err,
             has("error: log: ") && has("No space left") && has("Scaled sine: failed"));
  CHECK(json::parse(folder.read("r.json"))["ok"] == false);
}

TEST_CASE("a missing input leaves the last run's output alone") {
  const Scratch folder;
  folder.write("out.csv", "precious");
  folder.write("copy.yaml", R"(tactus: 1
components:
  log: {type: io.csv_writer, properties: {file: out.csv}}
  read: {type: io.csv_reader, properties: {file: absent.csv, type: float64}}
wires: [read.out -> log.in]
)");
  const Outcome outcome = run_tactus({"run", "copy.yaml"}, folder.path());
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err, has("absent.csv"));
  CHECK(folder.read("out.csv") == "precious");
}

TEST_CASE("a user's type goes through CSV and a sub-diagram beside a broken plugin") {
  const Scratch folder;
  folder.write("lib/junk.so", "junk");
  folder.write("lib/tyres.so", read_file(build_dir() / "tests/plugins/test_tyres.so"));
  folder.write("parts/two_leaks.yaml", R"(tactus: 1
packages: [../lib]
components:
  first: {type: tyres.leak}
  second: {type: tyres.leak}
wires: [first.out -> second.in]
inputs: {in: first.in}
outputs: {out: second.out}
)");
  folder.write("tyres.csv", "time_s,pressure_kpa,wheel\n1.5,200,3\n");
  folder.write("main.yaml", R"(tactus: 1
components:
  read: {type: io.csv_reader, properties: {file: tyres.csv, type: tyres.tyre}}
  leaks: {type: ./parts/two_leaks.yaml}
  log: {type: io.csv_writer, properties: {file: "-"}}
wires: [read.out -> leaks.in, leaks.out -> log.in]
)");
  const Outcome outcome = run_tactus({"run", folder / "main.yaml", "--offline"}, "/");
  CHECK_THAT(outcome.err, has("junk.so: it is not a shared library"));
  CHECK(outcome.out == "time_s,pressure,wheel\n1.5,50000,3\n");
  CHECK(run_tactus({"check", "parts/two_leaks.yaml"}, folder.path()).code == 0);
}

TEST_CASE("a reader that leaves early stops the run quietly") {
  const Folder folder;
  const std::string script =
      R"(set -o pipefail; "$0" run sine.yaml --offline --set out=- --set wave.count=0 | head -n 3)";
  const Outcome outcome =
      Program{{"/bin/bash", "-c", script, tactus_program()}, folder.path()}.wait();
  CHECK(outcome.code == 0);
  CHECK(split(outcome.out).at(0) == "time_s,value");
  CHECK_THAT(outcome.err, !has("error"));
}

TEST_CASE("the report and a writer cannot share standard output") {
  const Outcome outcome = Folder{}.run({"--offline", "--set", "out=-", "--report", "-"});
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, has("would both write standard output"));
}

TEST_CASE("a component that crashes the process is named") {
  const Scratch folder;
  folder.write("d.yaml", "tactus: 1\npackages: ['" +
                             (build_dir() / "tests/plugins/test_crash.so").string() +
                             "']\ncomponents:\n  lidar: {type: faulty.crash}\n");
  const Outcome outcome = run_tactus({"run", "d.yaml"}, folder.path());
  CHECK(outcome.code == 128 + SIGSEGV);
  CHECK_THAT(outcome.err, has("lidar: crashed with SIGSEGV"));
}

TEST_CASE("a command can name a port of a sub-diagram") {
  const Scratch folder;
  folder.write("sub.yaml", R"(tactus: 1
components:
  wave: {type: core.signal, properties: {rate: 10 Hz, count: 10}}
outputs: {signal: wave.out}
)");
  folder.write("d.yaml", R"(tactus: 1
components:
  front: {type: ./sub.yaml}
  end: {type: core.sink}
wires: [front.signal -> end.in]
)");
  const Outcome outcome =
      run_tactus({"run", "d.yaml", "--offline", "--at", "0.55s: halt front.signal"}, folder.path());
  CHECK_THAT(outcome.err, has("6 of 10 delivered; 4 halted"));
}
