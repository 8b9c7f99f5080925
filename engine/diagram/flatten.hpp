#pragma once

#include <string_view>

#include "engine/diagram/document.hpp"
#include "engine/diagram/flat.hpp"

namespace tactus::engine {

/// `--set key=value`. The key is a parameter, `component.property` or `sub_diagram.parameter`.
struct Override {
  std::string key;
  std::string value;
};

/// Fills in parameters and opens sub-diagrams. Never throws. A component whose type or properties
/// cannot be worked out is reported and left out with its wires, so that one fault gives one
/// message.
FlatDiagram flatten(const Document& document, const std::vector<Override>& overrides,
                    Diagnostics& faults);

/// A value typed on a command line: a list or mapping if it starts with [ or { and parses as one,
/// else the text exactly as typed.
Setting parse_setting(std::string name, std::string_view text, Location at);

}  // namespace tactus::engine
