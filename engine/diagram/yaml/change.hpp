#pragma once

#include <span>

#include "engine/diagram/yaml/node.hpp"

// Changes to the data of a YAML file, whatever its text looks like.
namespace tactus::engine::yaml {

/// From a list or mapping to one of its values.
struct Step {
  std::string key{};
  std::optional<std::size_t> index{};  ///< In a list.
  /// If set, the key is one of these: it matches in any letter case, and is added in their order.
  const std::vector<std::string>* words = nullptr;
  Style style = Style::block;  ///< Of the list or mapping, if that has to be made.
};

using Path = std::vector<Step>;

Path operator/(Path path, Step step);

struct Change {
  enum class Action : std::uint8_t {
    set,     ///< Makes the mappings on the way, if need be.
    insert,  ///< The items of `value`, before the index.
    erase,
    rename  ///< The key becomes the text of `value`.
  };

  Action action;
  Path path;
  Node value{};
};

/// Where among the node's own children the value is. Does not look into `<<`.
std::optional<std::size_t> child_index(const Node& node, const Step& step);
/// Where among a mapping's children a new key goes.
std::size_t insertion_index(const Node& node, const Step& step);

/// Null if there is no such value. Looks into `<<` too.
const Node* find(const Node& root, std::span<const Step> path);

/// `value` within a mapping for each step.
Node wrapped(std::span<const Step> path, Node value);

/// To a tree from `resolved`. Throws `EditError` if something else stands where a mapping must be.
void apply(const Change& change, Node& root);

/// The smallest changes that have the same effect; none if it has no effect. A new value takes on
/// the style of the one it replaces.
std::vector<Change> refine(Change change, const Node& root);

}  // namespace tactus::engine::yaml
