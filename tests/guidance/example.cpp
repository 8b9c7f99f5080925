#include "example.hpp"

#include <cmath>
#include <stdexcept>

#include "support/data.hpp"

namespace test {

Example::Example(const std::string& name, const std::vector<std::string>& outputs)
    : text_(read_file(source_dir() / "diagrams" / name)) {
  copy(source_dir() / "diagrams", folder_.path(), std::filesystem::copy_options::recursive);
  for (const std::string& output : outputs) watch(output);
}

void Example::add(const std::string& component, const std::vector<std::string>& wires) {
  replace("\ncomponents:\n", "\ncomponents:\n  " + component + "\n");
  for (const std::string& wire : wires) replace("\nwires:\n", "\nwires:\n  - " + wire + "\n");
}

void Example::replace(const std::string& part, const std::string& with) {
  const std::size_t at = text_.find(part);
  if (at == std::string::npos) throw std::runtime_error("the diagram has no '" + part + "'");
  text_.replace(at, part.size(), with);
}

void Example::watch(const std::string& output) {
  const std::string name = "writer" + std::to_string(++writers_);
  add(name + ": {type: io.csv_writer, properties: {file: " + output + ".csv}}",
      {output + " -> " + name + ".in"});
}

Outcome Example::run(int seed, const std::vector<std::string>& settings) const {
  std::vector<std::string> arguments{"run", folder_.write("watched.yaml", text_), "--offline",
                                     "--seed", std::to_string(seed)};
  for (const std::string& setting : settings) arguments.insert(arguments.end(), {"--set", setting});
  Outcome outcome = run_tactus(arguments, folder_.path());
  if (outcome.code != 0) throw std::runtime_error(outcome.err);
  return outcome;
}

Example::Rows Example::rows(const std::string& output) const {
  const std::vector<std::string> lines = split(folder_.read(output + ".csv"));
  const std::vector<std::string> headings = split(lines.at(0), ',');
  Rows rows;
  for (auto line = lines.begin() + 1; line != lines.end() && !line->empty(); ++line) {
    const std::vector<std::string> cells = split(*line, ',');
    Row& row = rows.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::string& cell = cells[i];
      row[headings.at(i)] =
          cell.empty() ? NAN : (cell == "true" ? 1 : std::strtod(cell.c_str(), nullptr));
    }
  }
  return rows;
}

}  // namespace test
