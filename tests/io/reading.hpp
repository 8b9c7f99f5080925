#pragma once

#include <tactus/harness.hpp>

#include "support/packages.hpp"
#include "support/scratch.hpp"

namespace test {

using Settings = std::vector<std::pair<std::string, tactus::Value>>;

/// A CSV reader on a file `in.csv` with the given content.
struct Reading {
  explicit Reading(std::string_view content, const Settings& settings = {}) {
    reader.set("file", folder.write("in.csv", content));
    for (const auto& [name, value] : settings) reader.set(name, value);
  }

  void run() { reader.run_until(tactus::forever); }

  template <class T = double>
  std::vector<T> values() {
    run();
    return reader.values<T>("out");
  }

  /// The timestamps, in nanoseconds.
  std::vector<std::int64_t> times() {
    run();
    std::vector<std::int64_t> result;
    for (const auto& sample : reader.samples<tactus::Any>("out")) {
      result.push_back(sample.timestamp().count());
    }
    return result;
  }

  std::string warnings() const {
    std::string all;
    for (const std::string& warning : reader.warnings()) all += warning + '\n';
    return all;
  }

  Scratch folder;
  tactus::Harness reader{builtin("io.csv_reader")};
};

}  // namespace test
