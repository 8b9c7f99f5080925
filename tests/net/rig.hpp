#pragma once

#include <optional>

#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "support/network.hpp"

namespace test {

/// A live run in a folder of its own, of a diagram given without its first lines.
class Instance {
public:
  explicit Instance(const std::string& yaml, const Neighbour* place = nullptr);

  void await_message(const std::string& part, std::size_t times = 1) const;
  void await_lines(std::size_t count) const;
  /// The whole lines of its output so far.
  std::vector<std::string> lines() const;
  /// As Ctrl-C does. It must end well.
  Outcome stop();
  /// After the run.
  std::int64_t counter(const std::string& name, const std::string& component = "net") const;
  std::int64_t delivered_to(const std::string& input) const;

  Scratch folder;
  Program program;
};

/// Sends the numbers from 0 on, a hundred a second. `properties` are added to the sender's.
std::string counting_sender(const std::string& properties = {});
/// Prints what it receives.
std::string printing_receiver(const std::string& properties = {},
                              const std::string& type = "type: float64");
/// What each line that `core.print` wrote ends with.
std::vector<std::int64_t> numbers_of(const Instance& receiver);

}  // namespace test
