#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"

using Rows = std::vector<std::string>;

namespace {

/// Runs a diagram, by default offline. It may wire one stream to `log.in`, which writes a CSV file.
class Run {
public:
  Run(const std::string& components, const std::string& wires, const char* mode = "--offline") {
    scratch_.write("test.yaml", "tactus: 1\ncomponents:" + components +
                                    "\n  log: {type: io.csv_writer, properties: {file: out.csv}}" +
                                    "\nwires:" + wires + "\n");
    const test::Outcome outcome =
        test::run_tactus({"run", "test.yaml", mode, "--report", "report.json"}, scratch_.path());
    INFO(outcome.err);
    REQUIRE(outcome.code == 0);
  }

  /// Without the header.
  Rows rows() const {
    const Rows lines = test::split(scratch_.read("out.csv"));
    return {lines.begin() + 1, lines.end()};
  }

  int dropped(const std::string& input, const std::string& cause) const {
    const auto report = nlohmann::json::parse(scratch_.read("report.json"));
    for (const auto& wire : report.at("wires")) {
      if (wire.at("to") == input) return wire.at("dropped").value(cause, 0);
    }
    throw std::runtime_error("no wire leads to " + input);
  }

private:
  test::Scratch scratch_;
};

/// A component that sends 0, 1, 2 and so on.
std::string counter(const std::string& name, int hertz, int count) {
  return "\n  " + name +
         ": {type: core.signal, properties: {shape: counter, rate: " + std::to_string(hertz) +
         " Hz, count: " + std::to_string(count) + "}}";
}

}  // namespace

TEST_CASE("in a diagram delayed samples arrive late with their own timestamps") {
  const Run run{counter("n", 10, 4) + R"(
  late: {type: core.delay, properties: {delay: 150 ms}}
  both: {type: core.merge})",
                R"(
  - n.out -> late.in
  - n.out -> both.in1
  - late.out -> both.in2
  - both.out -> log.in)"};
  CHECK(run.rows() == Rows{"0,0", "0.1,1", "0,0", "0.2,2", "0.1,1", "0.3,3", "0.2,2", "0.3,3"});
}

TEST_CASE("in a diagram the resampler gives the same rows for late data and ends with it") {
  const auto [method, expected] = GENERATE(table<std::string, Rows>({
      {"hold", {"0,0", "0.25,0", "0.5,1", "0.75,1", "1,2"}},
      {"interpolate", {"0,0", "0.25,0.5", "0.5,1", "0.75,1.5", "1,2"}},
  }));
  const std::string delay = GENERATE("0 s", "730 ms");
  const Run run{
      counter("n", 2, 3) + "\n  late: {type: core.delay, properties: {delay: " + delay +
          "}}\n  even: {type: core.resampler, properties: {rate: 4 Hz, method: " + method + "}}",
      R"(
  - n.out -> late.in
  - late.out -> even.in
  - even.out -> log.in)"};
  CHECK(run.rows() == expected);
}

TEST_CASE("in a diagram the synchronizer matches within its tolerance and counts the rest") {
  const Run run{counter("fast", 10, 11) + counter("slow", 2, 3) + R"(
  skew: {type: core.shift, properties: {by: 3 ms}}
  sync: {type: core.synchronizer, properties: {tolerance: 5 ms}})",
                R"(
  - fast.out -> sync.in1
  - slow.out -> skew.in
  - skew.out -> sync.in2
  - sync.out1 -> log.in)"};
  CHECK(run.rows() == Rows{"0,0", "0.5,5", "1,10"});
  CHECK(run.dropped("sync.in1", "unmatched") == 8);
  CHECK(run.dropped("sync.in2", "unmatched") == 0);
}

TEST_CASE("in a diagram arithmetic pairs samples by timestamp however late one is") {
  const Run run{counter("n", 1, 4) + R"(
  late: {type: core.delay, properties: {delay: 2.5 s}}
  square: {type: core.arithmetic, properties: {operation: multiply}})",
                R"(
  - n.out -> square.a
  - n.out -> late.in
  - late.out -> square.b
  - square.out -> log.in)"};
  CHECK(run.rows() == Rows{"0,0", "1,1", "2,4", "3,9"});
}

TEST_CASE("in a diagram arithmetic closes a feedback loop as an accumulator") {
  const auto [trigger, reader] = GENERATE(
      table<std::string, std::string>({{"a", ""}, {"synchronized", ", reader: sampling"}}));
  const Run run{
      counter("n", 1, 5) +
          "\n  sum: {type: core.arithmetic, properties: {constant: 100, trigger: " + trigger + "}}",
      "\n  - n.out -> sum.a\n  - sum.out -> log.in\n  - {from: sum.out, to: sum.b" + reader + "}"};
  CHECK(run.rows() == Rows{"0,100", "1,101", "2,103", "3,106", "4,110"});
}

TEST_CASE("in a diagram a field can be picked out of a batch") {
  const Run run{counter("n", 1, 7) + R"(
  batch: {type: core.batcher, properties: {size: 3, timeout: 1 h}}
  first: {type: core.field, properties: {field: samples.0.value}})",
                R"(
  - n.out -> batch.in
  - batch.out -> first.in
  - first.out -> log.in)"};
  CHECK(run.rows() == Rows{"2,0", "5,3", "6,6"});
}

TEST_CASE("in a live diagram the batcher does not sit out its timeout once its input has ended") {
  const Run run{counter("n", 100, 5) + R"(
  batch: {type: core.batcher, properties: {timeout: 24 h}}
  first: {type: core.field, properties: {field: samples.0.value}})",
                R"(
  - {from: n.out, to: batch.in, subsampling: 10}
  - batch.out -> first.in
  - first.out -> log.in)",
                "--speed=1"};
  REQUIRE(run.rows().size() == 1);
  CHECK(run.rows().front().ends_with(",0"));
}
