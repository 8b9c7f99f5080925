#include "components.hpp"

namespace tactus::core {
namespace {

struct Note : Component {
  Property<std::string> text{this, "text", {}, "What the note says"};

  void process() override {}
};

}  // namespace

PackageEntry note_component() {
  return component<Note>("note", "A note on the studio's canvas. It does nothing in a run");
}

}  // namespace tactus::core
