#pragma once

#include <map>

#include "support/program.hpp"

namespace test {

/// A copy of a shipped diagram, with writers on the outputs that a test wants to see.
class Example {
public:
  /// By the headings of the CSV file. True is 1.
  using Row = std::map<std::string, double>;
  using Rows = std::vector<Row>;

  Example(const std::string& name, const std::vector<std::string>& outputs);

  /// Each is one line of YAML.
  void add(const std::string& component, const std::vector<std::string>& wires);
  void replace(const std::string& part, const std::string& with);
  void watch(const std::string& output);

  /// Offline, in the real program. `settings` are as for `--set`. Throws if the run fails.
  Outcome run(int seed, const std::vector<std::string>& settings = {}) const;
  Rows rows(const std::string& output) const;

private:
  Scratch folder_;
  std::string text_;
  int writers_ = 0;
};

}  // namespace test
