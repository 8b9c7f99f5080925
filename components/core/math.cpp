#include "components.hpp"

namespace tactus::core {
namespace {

struct Gain : Component {
  Input<double> in{this, "in", "The signal to scale"};
  Output<double> out{this, "out", "in * gain"};
  Property<double> gain{this, "gain", 1.0, "Factor applied to each sample"};

  void process() override { out.write(*in * gain); }
};

}  // namespace

PackageEntry gain_component() { return component<Gain>("gain", "Scales a signal"); }

}  // namespace tactus::core
