#pragma once

#include <map>

#include "engine/diagram/flatten.hpp"
#include "engine/diagram/syntax.hpp"

namespace tactus::engine {

/// The `--set` options of a run, by what they are meant for.
class Overrides {
public:
  /// Of two with the same key, the later counts.
  explicit Overrides(const std::vector<Override>& overrides);

  /// Those for a component or sub-diagram; with an empty path, the top diagram's parameters.
  std::vector<Setting> take(const std::string& path);
  /// Forgets those for the insides of a component that could not be read.
  void excuse_inside(const std::string& path);
  /// Reports those that nobody took. `paths` are all the components and sub-diagrams.
  void report_rest(const Words& paths, Diagnostics& faults) const;

private:
  std::map<std::string, std::vector<Setting>> by_path_;
};

}  // namespace tactus::engine
