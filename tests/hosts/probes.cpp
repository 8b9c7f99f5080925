// Components that try out hosts.

#include <csignal>

#include <tactus/sdk.hpp>

namespace {

struct Fragile : tactus::Component {
  Input<double> in{this, "in"};
  Output<double> out{this, "out"};
  Property<double> poison{this, "poison", -1, "Crashes on this value"};

  void process() override {
    if (*in == poison) std::raise(SIGSEGV);
    out.write(*in);
  }
};

struct Parcel {
  using Element = std::uint8_t;
  std::int64_t number = 0;

  static void describe(tactus::Fields<Parcel>& f) {
    f.name("probes.parcel").add("number", &Parcel::number).elements("bytes");
  }
};

std::uint8_t byte_of(std::int64_t number, std::size_t place) {
  constexpr std::string_view secret = "TOP SECRET";
  return place % 64 < secret.size() ? secret[place % 64] : static_cast<std::uint8_t>(number);
}

struct Pack : tactus::Component {
  Input<double> in{this, "in"};
  Output<Parcel> out{this, "out"};
  Property<std::size_t> bytes{this, "bytes", 1000, "The most that a parcel holds"};

  void process() override {
    const auto number = static_cast<std::int64_t>(*in);
    auto parcel = out.borrow(number % 5 * bytes / 4);
    parcel->number = number;
    for (std::size_t i = 0; i < parcel.element_count(); ++i)
      parcel.elements()[i] = byte_of(number, i);
    parcel.publish();
  }
};

struct Unpack : tactus::Component {
  Input<Parcel> in{this, "in"};
  Output<double> out{this, "out"};

  void process() override {
    for (std::size_t i = 0; i < in.element_count(); ++i) {
      if (in.elements()[i] != byte_of(in->number, i)) throw tactus::Error("a parcel is damaged");
    }
    if (std::cmp_not_equal(in.sequence(), in->number))
      throw tactus::Error("its number has changed");
    out.write(static_cast<double>(in->number));
  }
};

}  // namespace

TACTUS_PACKAGE("probes", tactus::component<Fragile>("fragile", "Passes numbers on, or crashes"),
               tactus::component<Pack>("pack", "Puts a number in a type of its own"),
               tactus::component<Unpack>("unpack", "Checks a parcel, and gives its number"))
