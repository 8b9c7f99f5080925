#pragma once

#include <string>

#include <tactus/abi.h>

namespace test {

/// A component such as "core.gain" from the real plugin, for `tactus::Harness`.
const TactusComponentType& builtin(const std::string& type);

}  // namespace test
