#pragma once

#include "studio/model/picture.hpp"

namespace tactus::studio {

using Positions = std::map<std::string, Position>;

/// Columns from left to right along the flow, with wires as level as can be. Parts that no wire
/// joins lie below each other.
Positions lay_out(const Picture& picture);

}  // namespace tactus::studio
