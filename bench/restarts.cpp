// Starts and stops a diagram with a recorder many times in one process, as the studio does.
// After each run it prints a line and waits for one, so that soak.py can look at it.

#include <iostream>

#include "engine/check/checker.hpp"
#include "engine/diagram/document.hpp"
#include "engine/diagram/flatten.hpp"
#include "engine/diagram/recording.hpp"
#include "engine/plugin/registry.hpp"
#include "engine/run/run.hpp"

int main(int count, char** words) try {
  using namespace tactus::engine;
  using namespace std::chrono_literals;
  if (count != 3) throw tactus::Error("usage: bench_restarts DIAGRAM RECORDING");
  const auto registry = Registry::standard();
  int round = 0;
  for (std::string line; std::getline(std::cin, line); std::cout << "stopped\n" << std::flush) {
    Diagnostics faults;
    FlatDiagram diagram = flatten(Document::load(words[1], faults), {}, faults);
    add_recorder(diagram, "record",
                 {{"file", std::string{words[2]}}, {"if_exists", std::string{"overwrite"}}}, {});
    Plan plan = check(diagram, registry, faults);
    if (faults.has_errors()) throw tactus::Error(to_string(faults.sorted().front()));

    // In turn: offline, live to its end, and live but stopped at once.
    const int kind = round++ % 3;
    Run run{std::move(plan), {.offline = kind == 0, .duration = kind == 0 ? 1s : 30ms}};
    if (kind == 2) run.stop();
    run.wait();
    if (!run.status().failures.empty()) throw tactus::Error(run.status().failures.front());
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
