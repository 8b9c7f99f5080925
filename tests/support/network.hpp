#pragma once

#include "support/program.hpp"

// Networks that the test makes, with no route out.
namespace test {

/// Moves this process, and what it starts, into a new network that has only loopback. Where the
/// machine does not allow that, it marks the test as skipped and returns false.
[[nodiscard]] bool isolate();

/// Runs a shell script that must succeed, and gives its output.
std::string shell(const std::string& script);

/// Another network, with a cable to this one and no route beyond it. Both ends are called `eth0`.
class Neighbour {
public:
  static constexpr const char* our_address = "10.77.0.1";
  static constexpr const char* address = "10.77.0.2";

  Neighbour();
  /// What to put before a command for it to run there.
  std::vector<std::string> prefix() const;
  std::string shell(const std::string& script) const;

private:
  Program holder_;
};

}  // namespace test
