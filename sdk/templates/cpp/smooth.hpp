#pragma once

#include <tactus/sdk.hpp>

struct Smooth : tactus::Component {
  Input<double> in{this, "in"};
  Output<double> out{this, "out"};
  Property<double> weight{this, "weight", 0.5, "Share of the newest sample", {.min = 0, .max = 1}};
  std::optional<double> mean;

  void process() override {
    mean = mean ? *mean + weight * (*in - *mean) : *in;
    out.write(*mean);
  }

  void reset() override { mean.reset(); }
};
