#pragma once

#include "field_path.hpp"

namespace tactus::core {

struct TextStyle {
  int decimals = -1;  ///< Of real numbers; negative for as many as it takes to lose nothing.
  std::size_t max_items = 0;  ///< Of an array or of the elements; the rest is only counted.
  bool names = true;          ///< Whether the outermost values are named.
};

/// Appends parts of a sample, for people and on one line: `speed=2 m/s, position={x=1, y=0} m`.
void append_sample(std::string& out, const TactusSample& sample,
                   const std::vector<FieldPath>& parts, const TextStyle& style);

/// Escapes quotes, backslashes, control characters and bytes that are not UTF-8.
void append_escaped(std::string& out, std::string_view text);

}  // namespace tactus::core
