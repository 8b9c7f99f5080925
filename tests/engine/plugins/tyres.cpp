#include <tactus/sdk.hpp>

struct Tyre {
  double pressure = tactus::unknown;
  std::int32_t wheel = -1;

  static void describe(tactus::Fields<Tyre>& f) {
    f.name("tyres.tyre").add("pressure", &Tyre::pressure, "Pa").add("wheel", &Tyre::wheel);
  }
};

struct Leak : tactus::Component {
  Input<Tyre> in{this, "in"};
  Output<Tyre> out{this, "out"};

  void process() override { out.write({in->pressure / 2, in->wheel}); }
};

TACTUS_PACKAGE("tyres", tactus::component<Leak>("leak", "Lets half the air out"))
