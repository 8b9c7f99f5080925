#pragma once

#include <string_view>

#include <tactus/type.hpp>

// A type as text, for what a ROS schema cannot say: offsets, true names, units and defaults.
//
//     type NAME SIZE DEFAULTS            DEFAULTS are the fields as CDR in hex, or - if all are 0
//     field NAME KIND OFFSET COUNT UNIT  for a struct, its type follows
//     elements NAME KIND OFFSET COUNT UNIT
//     end
//
// An empty word is written -, and a byte that is no visible ASCII character as %XX.
namespace tactus::ros {

/// The key of the text in a channel's metadata.
inline constexpr std::string_view type_key = "tactus_type";

std::string type_to_text(const Type& type);

/// Throws for a text that is malformed, or that describes a type beyond all reason.
TypePtr type_from_text(std::string_view source);

/// How many numbers and characters the struct lists, with an empty struct counted as one.
std::uint64_t value_count(const Type& type);

}  // namespace tactus::ros
