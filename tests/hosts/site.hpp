#pragma once

#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "support/network.hpp"

namespace test {

using nlohmann::json;
using Words = std::vector<std::string>;

Words operator+(Words words, const Words& more);

/// The real program, in the background, with a folder and a control socket of its own.
class Process {
public:
  Process(const Scratch& folder, const Words& arguments, const Neighbour* place = nullptr);

  void await_message(const std::string& part) const;
  /// Of a run: as `tactus ctl` gives it. Null until it answers.
  json status() const;
  void await_status(const std::function<bool(const json&)>& condition) const;
  void await_delivery(const std::string& input, std::int64_t more) const;
  Outcome ctl(const Words& words) const;

  Program program;

private:
  const Scratch& folder_;
};

/// A folder with keys, and `chain.yaml`: numbers from 0 go from the master through `gain` on the
/// host north, and back into `out.csv`.
struct Site : Scratch {
  Site();

  /// Runs `diagram` with spawned hosts, to its end.
  Outcome spawn(const std::string& diagram, const Words& options = {}) const;
  /// Of the last run. Each ledger must balance.
  json report() const;
  /// The last column of a CSV file.
  std::vector<std::int64_t> numbers(const std::string& file = "out.csv") const;
};

const json& wire_to(const json& status, const std::string& input);
const json& named(const json& items, const std::string& name);
std::int64_t dropped(const json& wire, const std::string& cause);
std::vector<std::int64_t> counting_to(std::int64_t end);

}  // namespace test
