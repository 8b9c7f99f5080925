#include "helpers.hpp"

using namespace std::chrono_literals;
using namespace tactus;
using namespace test;

namespace {

constexpr std::string_view car_dbc = R"(BO_ 256 Motion: 4 X
 SG_ Speed : 7|16@0+ (0.01,0) [0|300] "km/h" X
 SG_ Yaw : 16|8@1- (1,0) [0|0] "" X
 SG_ Mode : 24|8@1+ (1,0) [0|0] "" X
BO_ 257 Pages: 2 X
 SG_ Page M : 0|8@1+ (1,0) [0|0] "" X
 SG_ Mode m1 : 8|8@1+ (1,0) [0|0] "" X
 SG_ Heat m2 : 8|8@1+ (1,-40) [0|0] "" X
BO_ 258 Wide: 10 X
 SG_ Real : 48|32@1- (1,0) [0|0] "" X
BO_ 2566848766 Truck: 3 X
 SG_ Load : 8|8@1+ (1,0) [0|250] "%" X
BO_ 2566841342 Config: 9 X
 SG_ Last : 64|8@1+ (1,0) [0|250] "" X
BA_ "GenSigStartValue" SG_ 256 Yaw 5;
VAL_ 256 Mode 2 "Active";
SIG_VALTYPE_ 258 Real : 1;
)";

/// A component that has the DBC above.
struct CarPart : Harness {
  explicit CarPart(const std::string& type) : Harness{builtin(type)} {
    set("dbc", folder.write("car.dbc", car_dbc));
  }
  Scratch folder;
};

struct CarEncoder : CarPart {
  CarEncoder(const std::string& message, const Mapping& signals) : CarPart{"can.dbc_encoder"} {
    set("message", message).set("signals", signals);
  }
  Texts frames() { return texts_of(values<CanFrame>("out")); }
};

}  // namespace

TEST_CASE("the decoder has an output for each chosen signal") {
  CarPart decoder{"can.dbc_decoder"};
  decoder.set("signals", Mapping{{"kmh", "Speed"}, {"mode", "Pages.Mode"}});
  decoder.set("speed", Mapping{{"speed", "Speed"}, {"yaw_rate", "Yaw in deg/s"}});
  for (const char* text : {"100#0E10A602", "101#0107", "101#0208", "100#R", "7FF#"}) {
    decoder.send("in", frame(text));
  }
  CHECK(decoder.values<double>("kmh") == std::vector{36.0});
  CHECK(decoder.values<double>("mode") == std::vector{7.0});
  const Speed speed = decoder.values<Speed>("speed").at(0);
  CHECK(speed.speed == 10);
  CHECK(speed.yaw_rate == Approx(-1.5707963));
  CHECK(std::isnan(speed.accel));
  CHECK(decoder.samples<Any>("rows").size() == 7);
  CHECK(decoder.count("unknown_frames") == 1);
  CHECK(decoder.count("dataless_frames") == 1);
}

TEST_CASE("a wrong choice of signal says what to write") {
  const auto [property, key, name, advice] =
      GENERATE(table<std::string, std::string, std::string, std::string>({
          {"signals", "a", "Sped", "did you mean 'Speed'?"},
          {"signals", "a", "Mode", "write one of 'Motion.Mode', 'Pages.Mode'"},
          {"speed", "yaw_rate", "Yaw", "as in 'Yaw in rad/s'"},
          {"wheels", "left", "Speed", "'front_left'"},
      }));
  CarPart decoder{"can.dbc_decoder"};
  decoder.set(property, Mapping{{key, name}});
  CHECK_THROWS_WITH(decoder.start(), has(advice));
}

TEST_CASE("a short frame gives the signals that it holds") {
  CarPart decoder{"can.dbc_decoder"};
  decoder.send("in", frame("100#0E10"));
  decoder.send("in", frame("100#0E10"));
  CHECK(decoder.samples<Any>("rows").size() == 2);
  CHECK(decoder.count("cut_signals") == 4);
  CHECK(decoder.warnings().size() == 1);
}

TEST_CASE("a DBC that fits no frame is pointed out") {
  CarPart decoder{"can.dbc_decoder"};
  decoder.send("in", frame("7FF#"));
  decoder.stop();
  CHECK_THAT(decoder.warnings().back(), has("Check that it is the DBC of this bus"));
}

TEST_CASE("the decoder joins the long messages of a J1939 DBC") {
  CarPart decoder{"can.dbc_decoder"};
  decoder.set("signals", Mapping{{"last", "Last"}});
  for (const char* text :
       {"1CECFF00#20090002FFE3FE00", "1CEBFF00#0101020304050607", "1CEBFF00#020809FFFFFFFFFF"}) {
    decoder.send("in", frame(text));
  }
  CHECK(decoder.values<double>("last") == std::vector{9.0});
}

TEST_CASE("the encoder packs inputs and labels and start values") {
  CarEncoder encoder{"Motion", {{"kmh", "Speed"}}};
  encoder.set("constants", Mapping{{"Mode", "Active"}});
  for (const double kmh : {36.0, 400.0, unknown}) encoder.send("kmh", kmh);
  CHECK(encoder.frames() == Texts{"100#0E100502", "100#75300502"});
  CHECK(encoder.count("clamped") == 1);
  CHECK(encoder.count("withheld") == 1);
}

TEST_CASE("the encoder sets the multiplexer that its signals need") {
  CarEncoder encoder{"Pages", {{"heat", "Heat"}}};
  encoder.send("heat", 20.0);
  CHECK(encoder.frames() == Texts{"101#023C"});
  CHECK_THROWS_WITH(CarEncoder("Pages", {{"a", "Heat"}, {"b", "Mode"}}).start(),
                    has("use an encoder for each group"));
}

TEST_CASE("the encoder pads FD frames and marks unused J1939 bytes") {
  CarEncoder wide{"Wide", {{"real", "Real"}}};
  wide.send("real", 1.0);
  CHECK(wide.frames() == Texts{"102##10000000000000000803F0000"});
  CarEncoder truck{"Truck", {{"load", "Load"}}};
  truck.set("source", std::int64_t{0x21}).send("load", 16.0);
  CHECK(truck.frames() == Texts{"18FF0021#FF10FF"});
  CHECK_THROWS_WITH(CarEncoder("Config", {{"a", "Last"}}).start(),
                    has("more than one frame holds"));
}

TEST_CASE("at a rate the encoder repeats the newest values and invents none") {
  CarEncoder encoder{"Pages", {{"heat", "Heat"}}};
  encoder.set("rate", 10.0).wire<double>("heat").run_until(150ms);
  CHECK(encoder.frames().empty());
  encoder.put("heat", 0.0);
  encoder.run_until(350ms);
  CHECK(encoder.frames() == Texts{"101#0228", "101#0228"});
}
