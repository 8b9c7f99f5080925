#pragma once

#include <tactus/harness.hpp>

#include "support/catch.hpp"
#include "support/packages.hpp"

namespace test {

using Numbers = std::vector<double>;
using Times = std::vector<tactus::Time>;

/// A harness on a component of the real plugin.
struct Core : tactus::Harness {
  explicit Core(const std::string& name) : Harness(builtin("core." + name)) {}

  Numbers numbers(const std::string& output = "out") { return values<double>(output); }

  Times timestamps(const std::string& output = "out") {
    Times result;
    for (const auto& sample : samples<tactus::Any>(output)) result.push_back(sample.timestamp());
    return result;
  }

  Times issue_times() {
    Times result;
    for (const auto& sample : samples<tactus::Any>("out")) result.push_back(sample.issued());
    return result;
  }
};

}  // namespace test
