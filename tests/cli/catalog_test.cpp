#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/program.hpp"

using namespace test;
using nlohmann::json;

TEST_CASE("every listed component and sample type can be described and has help") {
  const json list = json::parse(run_tactus({"list", "--json"}, "/").out);
  CHECK(list["problems"].empty());
  REQUIRE(list["components"].size() >= 20);
  for (const json& entry : list["components"]) {
    CAPTURE(entry["type"]);
    const json description =
        json::parse(run_tactus({"describe", entry["type"], "--json"}, "/").out);
    CHECK(!description["help"].get<std::string>().empty());
    for (const json& property : description["properties"])
      CHECK(!property["help"].get<std::string>().empty());
    CHECK(run_tactus({"describe", entry["type"]}, "/").code == 0);
  }
  for (const json& name : list["sample_types"])
    CHECK_THAT(run_tactus({"describe", name}, "/").out, has("A sample type"));
}

TEST_CASE("describe shows ports and properties and suggests a name") {
  const json gain = json::parse(run_tactus({"describe", "core.gain", "--json"}, "/").out);
  CHECK(gain["inputs"][0]["type"] == "float64");
  CHECK(gain["properties"][0]["default"] == 1.0);
  CHECK_THAT(run_tactus({"describe", "imu"}, "/").out, has("gyro.z") && has("float64 in rad/s"));
  CHECK_THAT(run_tactus({"describe", "diagrams/drive.yaml"}, source_dir()).out, has("imu_axes"));

  const Outcome unknown = run_tactus({"describe", "gain"}, "/");
  CHECK(unknown.code == 2);
  CHECK_THAT(unknown.err, has("did you mean 'core.gain'?"));
  CHECK_THAT(run_tactus({"chek"}, "/").err, has("unknown command 'chek'; did you mean 'check'?"));
}

TEST_CASE("packages on TACTUS_PATH are listed and broken ones are named") {
  const std::string plugins = build_dir() / "tests/plugins";
  const Outcome outcome =
      Program{{tactus_program(), "list"}, "/", {"TACTUS_PATH=/nowhere:" + plugins}}.wait();
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.out, has("demo.gain") && has("core.gain") && has("tyres.tyre"));
  CHECK_THAT(outcome.err, has("test_wrong_abi.so: it was built for plugin ABI version 99"));
}

TEST_CASE("check gives faults as text or JSON") {
  const Scratch folder;
  folder.write("bad.yaml", "tactus: 1\ncomponents:\n  a: {type: core.gian}\n");
  const Outcome text = run_tactus({"check", "bad.yaml"}, folder.path());
  CHECK(text.code == 2);
  CHECK(text.err ==
        "bad.yaml:3:13: unknown component type 'core.gian'; did you mean 'core.gain'?\n");
  const json result = json::parse(run_tactus({"check", "bad.yaml", "--json"}, folder.path()).out);
  CHECK(result["ok"] == false);
  CHECK(result["errors"][0]["column"] == 13);
  CHECK(run_tactus({"check", "absent.yaml"}, folder.path()).code == 2);
}

TEST_CASE("every shipped diagram passes the check") {
  for (const auto& entry : std::filesystem::directory_iterator{source_dir() / "diagrams"}) {
    if (entry.path().extension() != ".yaml") continue;
    const Outcome outcome = run_tactus({"check", entry.path()}, "/");
    INFO(outcome.err);
    CHECK(outcome.code == 0);
  }
}
