#pragma once

#include <tactus/ros/codec.hpp>

#include "schema.hpp"

namespace tactus::ros {

/// Decodes any message into a type made from its schema. A sample has a fixed size, so strings are
/// cut, and a variable array keeps its first items, with its true length in `NAME_length`.
/// Throws if the type would be too large.
std::unique_ptr<Decoder> flat_decoder(Schema schema);

}  // namespace tactus::ros
