#pragma once

#include <stdexcept>
#include <string>
#include <vector>

// The commands, with their arguments as typed. Each returns the program's exit code.
namespace tactus::cli {

enum ExitCode : int { done = 0, run_failed = 1, bad_usage = 2 };

/// Ends the program with a message and `bad_usage`.
class UsageError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

struct DiagramArguments {
  std::string file;
  std::vector<std::string> settings;  ///< K=V
};

struct RunArguments {
  DiagramArguments diagram;
  bool offline = false;
  bool loop = false;
  std::string speed;
  std::string duration;
  std::string seed;
  std::string stop_timeout;
  std::vector<std::string> commands;  ///< TIME: COMMAND
  std::string report;
};

ExitCode run_diagram(const RunArguments& arguments);
ExitCode check_diagram(const DiagramArguments& arguments, bool json);
ExitCode list_components(bool json);
ExitCode describe(const std::string& name, bool json);
ExitCode new_package(const std::string& folder);

}  // namespace tactus::cli
