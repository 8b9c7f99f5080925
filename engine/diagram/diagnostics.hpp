#pragma once

#include <string>
#include <vector>

namespace tactus::engine {

/// A place in a file, counted from 1. For a value from the command line, `file` is the option as
/// typed, such as `--set gain.gain`, and `line` is 0.
struct Location {
  std::string file{};
  int line = 0;
  int column = 0;

  friend bool operator==(const Location&, const Location&) = default;
};

enum class Severity { info, warning, error };

struct Diagnostic {
  Severity severity = Severity::error;
  Location at;
  std::string message;

  friend bool operator==(const Diagnostic&, const Diagnostic&) = default;
};

/// `file:line:column: message`, with `warning: ` before the message of a warning.
std::string to_string(const Diagnostic& diagnostic);

/// Collects every fault of a diagram, so that all are shown at once.
class Diagnostics {
public:
  void error(Location at, std::string message);
  void warning(Location at, std::string message);
  void add(const Diagnostics& others);

  bool has_errors() const;
  /// There are more errors than anyone would read. The last one says so; further ones are not kept.
  bool full() const;
  /// By file and place. A fault in a sub-diagram that is used twice appears once.
  std::vector<Diagnostic> sorted() const;

private:
  void add(Diagnostic item);

  std::vector<Diagnostic> items_;
  std::size_t errors_ = 0;
};

}  // namespace tactus::engine
