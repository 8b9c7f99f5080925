#pragma once

#include <tactus/types.hpp>

// Types as users write them: with padding, and with names that ROS does not allow.
namespace test {

struct Nothing {
  static void describe(tactus::Fields<Nothing>& f) { f.name("demo.nothing"); }
};

struct Tyre {
  bool worn = false;
  double pressure = 2.5e5;
  std::array<char, 5> place{'n', 'o', 'n', 'e'};
  std::int16_t heat = -40;

  static void describe(tactus::Fields<Tyre>& f) {
    f.name("demo.tyre").add("worn", &Tyre::worn).add("Pressure (abs)", &Tyre::pressure, "Pa");
    f.add("place", &Tyre::place).add("heat", &Tyre::heat, "°C # = %");
  }
};

struct Truck {
  using Element = Tyre;
  char gear = 'N';
  tactus::Time serviced = tactus::no_time;
  std::array<Tyre, 2> spares{};
  Nothing nothing{};
  std::array<tactus::Vector3, 2> corners{};
  std::array<bool, 3> doors{};
  float load = 1;
  std::uint64_t serial = 0;

  static void describe(tactus::Fields<Truck>& f) {
    f.name("demo.truck").add("header", &Truck::gear).add("serviced", &Truck::serviced);
    f.add("spares", &Truck::spares).add("-", &Truck::nothing).add("corners", &Truck::corners, "m");
    f.add("4 doors", &Truck::doors).add("load", &Truck::load, "-").add("LOAD", &Truck::serial);
    f.elements("tyres");
  }
};

}  // namespace test
