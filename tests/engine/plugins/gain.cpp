#include <tactus/sdk.hpp>

struct Gain : tactus::Component {
  Input<double> in{this, "in"};
  Output<double> out{this, "out"};
  Property<double> gain{this, "gain", 1.0, "Factor applied to each sample"};

  void process() override { out.write(*in * gain); }
};

TACTUS_PACKAGE("demo", tactus::component<Gain>("gain", "Scales a signal"))
