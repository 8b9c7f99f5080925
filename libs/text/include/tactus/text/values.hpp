#pragma once

#include <string>

#include <tactus/reflect.hpp>

namespace tactus::text {

/// The shortest text that reads back as the same value. Any NaN is `nan`.
void append_real(std::string& out, double value);

/// One leaf of the struct at `data`, with no loss of precision. A time is in seconds, an unknown
/// one is `nan`, a bool is `true` or `false`, and text is as it is.
void append_value(std::string& out, const Leaf& leaf, const void* data);

}  // namespace tactus::text
