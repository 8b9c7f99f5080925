#pragma once

#include <tactus/value.hpp>

namespace tactus::sim {

inline PropertyOptions rate_options() {
  return {.unit = "Hz", .min = 0.01, .max = 1e4, .fixed = true};
}
inline PropertyOptions size_options(const char* unit) {
  return {.unit = unit, .min = 0, .max = 1e3};
}
inline PropertyOptions offset_options(const char* unit) {
  return {.unit = unit, .min = -1e3, .max = 1e3};
}
inline PropertyOptions latency_options() { return {.min = 0, .max = 60}; }
inline PropertyOptions share_options() { return {.min = 0, .max = 1}; }

}  // namespace tactus::sim
