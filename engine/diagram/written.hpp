#pragma once

#include <algorithm>
#include <map>

#include "engine/diagram/flat.hpp"

// One diagram file as it is written: `${name}` is not filled in, and sub-diagrams are not opened.
// The format's own keys are in lower case, however they were typed.
namespace tactus::engine {

/// A text, a list of texts or a mapping of texts.
using Content = decltype(Setting::value);

struct WrittenParameter {
  Setting setting{};  ///< Its name and default.
  bool required = false;
  bool faulty = false;
};

/// One entry under a component's `outputs:`.
struct WrittenOutput {
  std::string port{};
  Location at{};
  std::vector<Setting> settings{};
};

struct WrittenComponent {
  std::string name{};
  Location at{};
  std::optional<Setting> type{};
  std::vector<Setting> properties{};
  std::vector<Setting> settings{};  ///< `enabled`, `priority` and the like.
  std::vector<WrittenOutput> outputs{};
  bool faulty = false;  ///< Its type or a property could not be read.
};

struct WrittenWire {
  Endpoint from{};
  Endpoint to{};
  Location at{};
  std::vector<Setting> options{};
  std::size_t index = 0;  ///< In the file's list, where faulty wires count too.
};

/// One entry under the diagram's `inputs:` or `outputs:`.
struct WrittenExport {
  std::string name{};
  Location at{};
  std::vector<Endpoint> ports{};
};

struct Position {
  double x = 0;
  double y = 0;

  friend bool operator==(const Position&, const Position&) = default;
};

struct Written {
  std::string name{};
  std::string description{};
  std::vector<Setting> settings{};  ///< `packages`, `seed` and `clock`.
  std::vector<WrittenParameter> parameters{};
  std::vector<WrittenComponent> components{};
  std::vector<WrittenWire> wires{};
  std::vector<WrittenExport> inputs{};
  std::vector<WrittenExport> outputs{};
  std::map<std::string, Position> layout{};
  /// The inputs that wires which could not be read seem to be meant for.
  std::vector<Endpoint> excused_inputs{};
  /// False if there may be more than is shown here, as after a fault in the YAML.
  bool complete = true;
};

/// The first of `items` with the name, or null.
template <class Items>
auto* find_named(Items& items, std::string_view name) {
  const auto found = std::ranges::find(items, name, &Items::value_type::name);
  return found != items.end() ? &*found : nullptr;
}

}  // namespace tactus::engine
