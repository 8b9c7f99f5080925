#include "examples.hpp"

#include <algorithm>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/program.hpp"

namespace test {
namespace {

std::string run_cleanly(const std::string& example, Cells options, const Scratch& folder) {
  options.insert(options.begin(), {"run", diagram(example), "--offline"});
  const Outcome outcome = run_tactus(options, folder.path());
  REQUIRE_THAT(outcome.err, has("none lost") && !has("warning") && !has("unmatched"));
  return outcome.out;
}

}  // namespace

std::string diagram(const std::string& name) { return source_dir() / "diagrams" / name; }

Labelled last_printed(const std::string& example, Cells options, const Cells& labels,
                      const std::string& field) {
  Labelled values;
  for (const std::string& line : split(run_cleanly(example, std::move(options), Scratch{}))) {
    const auto label = std::ranges::find_if(
        labels, [&](const std::string& text) { return line.find(text) != std::string::npos; });
    if (label == labels.end()) continue;
    values[*label] = std::stod(line.substr(line.find('=', line.find(field)) + 1));
  }
  REQUIRE(values.size() == labels.size());
  return values;
}

Labelled mean_printed(const std::string& example, const Cells& options, const Cells& labels,
                      const std::string& field) {
  Labelled means;
  for (int seed = 1; seed <= seeds; ++seed) {
    Cells seeded = options;
    seeded.insert(seeded.end(), {"--seed", std::to_string(seed)});
    for (const auto& [label, value] : last_printed(example, seeded, labels, field)) {
      means[label] += value / seeds;
    }
  }
  return means;
}

Recorded::Recorded(const std::string& example, int seed) {
  run_cleanly(example, {"--seed", std::to_string(seed), "--record", "run.mcap"}, folder_);
}

Table Recorded::stream(const std::string& name) const {
  const Outcome outcome = run_tactus({"export", "run.mcap", "--stream", name}, folder_.path());
  REQUIRE(outcome.code == 0);
  return read_table(folder_.write("stream.csv", outcome.out));
}

}  // namespace test
