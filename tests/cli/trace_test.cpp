#include <map>

#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"

namespace {

constexpr const char* traced_chain = R"(tactus: 1
name: 'a "quoted" name'
components:
  wave: {type: core.signal, properties: {rate: 0 Hz, count: 2000}}
  gain: {type: core.gain}
  end: {type: core.sink}
wires:
  - {from: wave.out, to: gain.in, reader: never_skipping}
  - {from: gain.out, to: end.in, reader: never_skipping, subsampling: 2}
)";

}  // namespace

TEST_CASE(
    "a trace has each call, and an arrow for each sample from its writer's call to its reader's") {
  const test::Scratch folder;
  folder.write("d.yaml", traced_chain);
  std::vector<std::string> words{"run", "d.yaml", "--trace", "new/trace.json"};
  if (GENERATE(true, false)) words.emplace_back("--offline");
  REQUIRE(test::run_tactus(words, folder.path()).code == 0);
  const auto events = nlohmann::json::parse(folder.read("new/trace.json"));
  CHECK(events[0]["args"]["name"] == "a \"quoted\" name");

  std::map<int, std::string> components;
  std::map<std::string, std::map<double, double>> calls;  // Their ends, by their beginnings.
  for (const auto& event : events) {
    if (event["name"] == "thread_name") components[event["tid"]] = event["args"]["name"];
    if (event["name"] != "process") continue;
    const double begin = event["ts"];
    const std::string& component = components.at(event["tid"]);
    REQUIRE(event.at("args").at("sequence") ==
            calls[component].size() * (component == "end" ? 2 : 1));
    calls[component][begin] = begin + event["dur"].get<double>();
  }
  CHECK(calls["gain"].size() == 2000);
  CHECK(calls["end"].size() == 1000);

  std::map<std::string, std::vector<std::string>> arrows;
  for (const char* phase : {"s", "f"}) {
    for (const auto& event : events) {
      if (event["ph"] != phase) continue;
      const std::string& component = arrows[event["id"]].emplace_back(components.at(event["tid"]));
      const double time = event["ts"];
      REQUIRE(std::prev(calls[component].upper_bound(time))->second >= time - 1e-6);
    }
  }
  std::map<std::vector<std::string>, int> ways;
  for (const auto& [id, way] : arrows) ++ways[way];
  CHECK(ways ==
        decltype(ways){{{"wave", "gain"}, 2000}, {{"gain", "end"}, 1000}, {{"gain"}, 1000}});
}

TEST_CASE("a trace replaces no input, and one that cannot be written fails the run") {
  const test::Scratch folder;
  folder.write("d.yaml", traced_chain);
  const auto trace_to = [&](const char* file) {
    return test::run_tactus({"run", "d.yaml", "--offline", "--trace", file}, folder.path());
  };
  CHECK_THAT(trace_to("d.yaml").err, has("would overwrite"));
  CHECK_THAT(trace_to("d.yaml/x").err, has("cannot write the trace d.yaml/x"));
  const test::Outcome full = trace_to("/dev/full");
  CHECK(full.code == 1);
  CHECK_THAT(full.err, has("cannot write all of the trace"));
}
