#include <csignal>

#include <tactus/sdk.hpp>

struct Crash : tactus::Component {
  Trigger trigger() const override { return Trigger::at_rate(100); }
  void process() override { std::raise(SIGSEGV); }
};

TACTUS_PACKAGE("faulty", tactus::component<Crash>("crash", "Takes the process down"))
