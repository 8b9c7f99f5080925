#pragma once

#include <tactus/sdk.hpp>

namespace tactus::io {

/// For an input whose samples go out as they are.
inline InputOptions bytes_or_text(bool optional) {
  return {.optional = optional, .accepts = {"bytes", "text"}};
}

inline std::string_view bytes_of(const Input<Any>& in) {
  return {static_cast<const char*>(in.element_data()), in.element_count()};
}

}  // namespace tactus::io
