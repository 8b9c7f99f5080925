#include "components.hpp"

namespace tactus::core {
namespace {

struct Sink : Component {
  Input<Any> in{this, "in", "Samples of any type"};

  void process() override {}
};

}  // namespace

PackageEntry sink_component() {
  return component<Sink>("sink", "Takes any sample and discards it. Use it to measure a wire");
}

}  // namespace tactus::core
