#pragma once

#include "engine/buffer/cursor.hpp"
#include "engine/check/plan.hpp"

// What can be asked of a diagram while it runs. Numbers refer to its plan.
namespace tactus::engine {

struct SetProperty {
  std::size_t node;
  std::size_t property;
  Value value;
};

struct RunAction {
  std::size_t node;
  std::size_t action;
};

struct SetFlow {
  std::vector<std::size_t> wires;
  Flow flow;
};

/// Flushes all wires, moves the clock, and resets every component.
struct Seek {
  Duration offset;  ///< From the start of the data.
};

struct Stop {};

using Command = std::variant<SetProperty, RunAction, SetFlow, Seek, Stop>;

struct TimedCommand {
  Duration after;  ///< Of running time on the diagram's clock.
  Command command;
};

/// Reads `set gain.gain=2`, `do batch.send`, `halt wave.out`, `block log.in`, `resume wave.out`,
/// `seek 10 s` or `stop`. An output stands for all its wires. Throws `std::runtime_error`.
Command parse_command(const Plan& plan, std::string_view text);

}  // namespace tactus::engine
