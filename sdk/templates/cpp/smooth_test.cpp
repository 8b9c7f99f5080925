// Run it with `ctest --test-dir build`. The harness works in any test framework.

#include "smooth.hpp"

#include <cstdio>

#include <tactus/harness.hpp>

int main() try {
  auto smooth = tactus::Harness::of<Smooth>();
  smooth.set("weight", 0.25);
  smooth.send("in", 8.0);
  smooth.send("in", 0.0);
  return smooth.values<double>("out") == std::vector{8.0, 6.0} ? 0 : 1;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
