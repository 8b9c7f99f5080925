#include "support/catch.hpp"
#include "support/program.hpp"

using namespace test;

TEST_CASE("a new package builds outside the tree with plain CMake and runs") {
  const Scratch folder;
  const auto package = folder.path() / "with space/test";
  REQUIRE(run_tactus({"new", "with space/test"}, folder.path()).code == 0);
  for (const std::vector<std::string>& command : std::vector<std::vector<std::string>>{
           {"cmake", "-S", ".", "-B", "build"},
           {"cmake", "--build", "build"},
           {"ctest", "--test-dir", "build", "--no-tests=error"}}) {
    const Outcome outcome = Program{command, package}.wait();
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.code == 0);
  }
  const Outcome outcome = run_tactus({"run", package / "example.yaml", "--offline"}, "/");
  CHECK(outcome.code == 0);
  const auto lines = split(outcome.out);
  REQUIRE(lines.size() == 20);
  CHECK(lines[6].ends_with("-0.5"));  // The square wave has been at -1 for two samples.
}

TEST_CASE("new refuses a bad or taken name and an existing folder") {
  const Scratch folder;
  folder.write("mine/notes.txt", "precious");
  const auto [name, message] =
      GENERATE(table<std::string, std::string>({{"mine", "already exists"},
                                                {"core", "is taken by"},
                                                {"a.b", "cannot name a package"},
                                                {"", "cannot name a package"}}));
  const Outcome outcome = run_tactus({"new", name}, folder.path());
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, has(message));
  CHECK(std::distance(std::filesystem::recursive_directory_iterator{folder.path()}, {}) == 2);
}
