#pragma once

#include <optional>

#include "engine/diagram/yaml/source.hpp"

namespace tactus::engine::yaml {

enum class Kind : std::uint8_t { null, scalar, list, map };

/// Lists and mappings are `block` or `flow`. A `block` scalar starts with | or >.
enum class Style : std::uint8_t { plain, single_quoted, double_quoted, block, flow };

/// A value of a YAML file, and where it was written.
struct Node {
  Kind kind = Kind::null;
  Style style = Style::plain;
  std::string text{};
  std::vector<Node> children{};  ///< Of a mapping: key, value, key, value...

  Span span{};           ///< Without its anchor. Empty for a value that was left out.
  std::size_t lead = 0;  ///< Where the colon or dash before it is, or its own start.
  /// For an alias, the span of what it copies. Its children's spans lie in there.
  std::optional<Span> origin{};

  bool is_collection() const { return kind == Kind::list || kind == Kind::map; }
};

Node scalar(std::string text, Style style = Style::plain);
Node list(std::vector<Node> items, Style style = Style::flow);
Node map(std::vector<Node> keys_and_values, Style style = Style::flow);

struct Entry {
  const Node& key;
  const Node& value;
};

/// Whether the entry is a `<<` that brings in the entries of other mappings.
bool is_merge(Entry entry);

/// A mapping's entries, those of `<<` included. None for any other node.
std::vector<Entry> entries(const Node& node);

/// A copy with no aliases and no `<<`.
Node resolved(const Node& node);

/// Whether two nodes hold the same data, however it is written. The order of keys counts,
/// except in a mapping that has a `<<`.
bool same(const Node& a, const Node& b);

}  // namespace tactus::engine::yaml
