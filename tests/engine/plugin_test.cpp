#include <tactus/reflect.hpp>

#include "engine/plugin/instance.hpp"
#include "engine/plugin/registry.hpp"
#include "rig.hpp"
#include "support/data.hpp"

using namespace test;
using namespace tactus::engine;

namespace {

std::filesystem::path plugin(const std::string& name) {
  return build_dir() / "tests/plugins" / (name + ".so");
}

}  // namespace

TEST_CASE("a broken plugin gets a clear message and costs only its own components") {
  const Scratch folder;
  const std::string whole = read_file(plugin("test_gain"));
  folder.write("a_text.so",
               "not a library at all, though it is longer than the header of one would be");
  folder.write("b_empty.so", "");
  folder.write("c_cut.so", whole.substr(0, whole.size() / 20));
  folder.write("d_abi.so", read_file(plugin("test_wrong_abi")));
  folder.write("e_entry.so", read_file(plugin("test_no_entry")));
  folder.write("f_undefined.so", read_file(plugin("test_undefined")));
  folder.write("g_good.so", whole);
  folder.write("h_again.so", whole);

  Registry registry;
  const std::vector<LoadProblem> problems = registry.load(folder.path());
  REQUIRE(problems.size() == 7);
  CHECK(problems[0].text() ==
        "cannot load " + folder / "a_text.so" + ": it is not a shared library");
  CHECK(problems[1].cause == "it is not a shared library");
  CHECK_THAT(problems[2].cause, has("cut short"));
  CHECK_THAT(problems[3].cause,
             has("built for plugin ABI version 99, and this Tactus has version 1"));
  CHECK_THAT(problems[4].cause, has("lacks the symbol 'tactus_package'"));
  CHECK_THAT(problems[5].cause, has("undefined symbol: defined_nowhere"));
  CHECK_THAT(problems[6].cause, has("the package 'demo' is already loaded from"));
  REQUIRE(registry.find("demo.gain") != nullptr);
  CHECK(registry.probe(*registry.find("demo.gain"))->description().properties.at(0).help ==
        "Factor applied to each sample");
}

TEST_CASE("a search folder is read only as far as needed") {
  const Scratch folder;
  folder.write("demo.so", read_file(plugin("test_gain")));
  folder.write("junk.so", "junk");
  folder.write("named_otherwise.so", read_file(plugin("test_tyres")));
  Registry registry;
  registry.add_search_path(folder.path());
  CHECK(registry.find("demo.gain") != nullptr);
  CHECK(registry.take_problems().empty());
  CHECK(registry.find("tyres.leak") != nullptr);
  CHECK(registry.take_problems().size() == 1);
}

TEST_CASE("a type on a package's port is known by name") {
  Registry registry;
  REQUIRE(registry.load(plugin("test_tyres")).empty());
  const tactus::TypePtr type = registry.find_type("tyres.tyre");
  REQUIRE(type);
  CHECK(tactus::leaves(*type).at(0).unit == "Pa");
  CHECK_FALSE(registry.find_type("tyres.wheel"));
}

TEST_CASE("a package in C with a shorter table runs") {
  Registry registry;
  REQUIRE(registry.load(plugin("test_plain")).empty());
  const auto instance = registry.probe(*registry.find("plain.idle"));
  CHECK(instance->description().actions.at(0).name == "wave");
  CHECK(instance->start());
  CHECK(instance->process());
  CHECK(instance->stop());
}
