#include "engine/diagram/nodes.hpp"

#include <cmath>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/diagram/edit_error.hpp"
#include "engine/diagram/paths.hpp"

namespace tactus::engine {

using yaml::Node;
using yaml::scalar;

Node to_node(const Content& content) {
  if (const auto* text = std::get_if<std::string>(&content)) return scalar(*text);
  if (const auto* items = std::get_if<std::vector<std::string>>(&content)) {
    Node list = yaml::list({});
    for (const std::string& item : *items) list.children.push_back(scalar(item));
    return list;
  }
  Node map = yaml::map({});
  for (const auto& [key, value] : std::get<Mapping>(content)) {
    if (child_index(map, {key})) throw EditError("duplicate key " + text::quoted(key));
    map.children.insert(map.children.end(), {scalar(key), scalar(value)});
  }
  return map;
}

Node to_node(Position position) {
  if (!std::isfinite(position.x) || !std::isfinite(position.y)) {
    throw EditError("a position must be finite");
  }
  return yaml::list({scalar(fmt::format("{}", position.x)), scalar(fmt::format("{}", position.y))});
}

Node mapping_wire(const Endpoint& from, const Endpoint& to) {
  return yaml::map({scalar("from"), scalar(from.text()), scalar("to"), scalar(to.text())});
}

Node bare_wire(const Endpoint& from, const Endpoint& to) {
  if (split_arrow(from.text()) || split_arrow(to.text())) return mapping_wire(from, to);
  return scalar(from.text() + " -> " + to.text());
}

}  // namespace tactus::engine
