#pragma once

#include "engine/diagram/flat.hpp"

// The values of the format's own keys, once their parameters are filled in. A bad value is reported
// and changes nothing. Neither does an empty one, so that a parameter can leave a key unset.
namespace tactus::engine {

/// What a sub-diagram hands down to its components.
struct Conditions {
  bool enabled = true;
  Scheduling scheduling{};
};

/// `prefix` makes a thread's name private to the sub-diagram in which it is written.
void apply_option(const Setting& option, const std::string& prefix, Conditions& conditions,
                  Diagnostics& faults);
/// All but `merge_with`, which names other components.
void apply_option(const Setting& option, StreamSettings& stream, Diagnostics& faults);
void apply_option(const Setting& option, FlatWire& wire, Diagnostics& faults);

std::optional<std::uint64_t> read_seed(const Setting& option, Diagnostics& faults);
std::optional<std::string> read_text(const Setting& option, Diagnostics& faults);
/// One text counts as a list of one.
std::vector<std::string> read_list(const Setting& option, Diagnostics& faults);

}  // namespace tactus::engine
