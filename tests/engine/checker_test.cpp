#include "rig.hpp"

using namespace test;

namespace {

struct Settings : tactus::Component {
  enum class Mode { calm, wild };
  Property<double> speed{this, "speed", 1, "", {.unit = "m/s", .min = 0}};
  Property<std::uint8_t> small{this, "small", 0};
  Property<bool> flag{this, "flag", false};
  Property<Duration> wait{this, "wait", 0s, "", {.max = 10}};
  Property<std::vector<double>> weights{this, "weights", {}};
  Property<tactus::Mapping> names{this, "names", {}};
  Choice<Mode> mode{this, "mode", {"calm", "wild"}};
  static inline std::function<void(Settings&)> inspect;

  void configure() override {
    if (small == 13) small.reject("is unlucky");
    if (inspect) inspect(*this);
  }
  void process() override {}
};

struct Files : tactus::Component {
  InputPath from{this, "from", "The file to read"};
  OutputPath to{this, "to", "", {}};
  void process() override {}
};

struct Imus : tactus::Component {
  Input<tactus::Imu> in{this, "in", "", {.optional = true}};
  Output<tactus::Imu> out{this, "out"};
  void process() override {}
};

struct Camera : tactus::Component {
  Output<tactus::Image> out{this, "out"};
  void process() override {}
};

struct Number : tactus::Component {
  Input<Any> in{this, "in", "", {.accepts = {"number", "bool"}}};
  void process() override {}
};

struct Join : tactus::Component {
  Input<Any> a{this, "a", "", {.optional = true, .merged = true}};
  Input<Any> b{this, "b", "", {.optional = true, .like = &a, .merged = true}};
  Output<Any> out{this, "out", "", {.like = &a}};
  void process() override {}
};

struct Impostor : tactus::Component {
  struct Imu {
    float x;
    static void describe(tactus::Fields<Imu>& f) { f.name("imu").add("x", &Imu::x); }
  };
  Output<Imu> out{this, "out"};
  void process() override {}
};

struct Twins : tactus::Component {
  Input<int> first{this, "in"};
  Input<int> second{this, "in"};
  void process() override {}
};

}  // namespace

TEST_CASE("all faults are reported at once with their places") {
  Rig rig;
  rig.add<Number>("number").add<Imus>("imus").add<Files>("files");
  CHECK(rig.check(R"(tactus: 1
components:
  one: {type: t.scirpt}
  two:
    type: t.script
    properties: {levle: 3, level: fast}
  imu: {type: t.imus}
  sum: {type: t.number}
  lonely: {type: t.number}
  file: {type: t.files}
wires:
  - imu.out -> sum.in
  - imu.otu -> two.a
  - two.a -> two.b
  - one.out -> imu.in
)") == R"(test.yaml:3:15: unknown component type 't.scirpt'; did you mean 't.script'?
test.yaml:6:18: t.script has no property 'levle'; did you mean 'level'?
test.yaml:6:35: two.level: 'fast' is not a number
test.yaml:9:3: the input lonely.in (number or bool) needs a wire
test.yaml:10:3: 'file' needs the property 'from': The file to read
test.yaml:12:16: imu.out carries imu, but sum.in takes number or bool
test.yaml:13:5: 'imu' has no output 'otu'; did you mean 'out'?
test.yaml:14:5: two.a is an input; a wire leads from an output to an input
)");
}

TEST_CASE("properties are read in their kind and unit") {
  bool inspected = false;
  Settings::inspect = [&](Settings& s) {
    inspected = true;
    CHECK(*s.speed == Approx(10));
    CHECK(s.small == 255);
    CHECK(*s.flag);
    CHECK(*s.wait == 1500us);
    CHECK(*s.weights == std::vector{0.5, 2.0});
    CHECK(*s.names == tactus::Mapping{{"b", "x"}, {"a", "y"}});
    CHECK(s.mode == Settings::Mode::wild);
  };
  Rig rig;
  rig.add<Settings>("s",
                    "properties: {speed: 36 km/h, small: 0xff, flag: yes, wait: 1.5 ms, weights: "
                    "[0.5, 2], names: {b: x, a: y}, mode: Wild}");
  CHECK(rig.check().empty());
  CHECK(inspected);
  Settings::inspect = nullptr;
}

TEST_CASE("a wrong value is refused with the reason") {
  const auto [setting, message] = GENERATE(table<std::string, std::string>({
      {"speed: -1", "s.speed: must be at least 0 m/s, not '-1'"},
      {"speed: 3 kg", "s.speed: "},
      {"speed: .nan", "s.speed: "},
      {"speed: [1, 2]", "s.speed: must be a single number, not a list or mapping"},
      {"small: 256", "s.small: must be from 0 to 255, not '256'"},
      {"small: 1.5", "s.small: must be a whole number, not '1.5'"},
      {"small: 13", ":3:38: s.small: is unlucky"},
      {"flag: perhaps", "s.flag: must be true or false, not 'perhaps'"},
      {"wait: 1 min", "s.wait: must be at most 10 s, not '1 min'"},
      {"names: 3", "s.names: must be a mapping"},
      {"mode: wilde", "s.mode: 'wilde' is not one of calm, wild; did you mean 'wild'?"},
  }));
  const std::string faults = Rig{}.add<Settings>("s", "properties: {" + setting + "}").check();
  CHECK_THAT(faults, has(message));
  CHECK(split(faults).size() == 1);
}

TEST_CASE("an input has one source") {
  Rig rig;
  rig.add("x", {}).add("y", {}).wire("x.out", "y.a").wire("x.more", "y.a");
  CHECK_THAT(rig.check(), has("y.a is already fed by x.out (line 6)"));
}

TEST_CASE("types follow wires through untyped ports and round cycles") {
  Rig rig;
  rig.add<Join>("back").add<Join>("join").add<Imus>("imu").add<Number>("number");
  rig.wire("back.out", "join.a")
      .wire("imu.out", "join.b")
      .wire("join.out", "back.a")
      .wire("back.out", "number.in");
  CHECK_THAT(rig.check(), has("back.out carries imu, but number.in takes number or bool"));
}

TEST_CASE("tied inputs must agree and a type must come from somewhere") {
  CHECK_THAT(Rig{}
                 .add<Join>("join")
                 .add<Imus>("imu")
                 .add("ints", {})
                 .wire("imu.out", "join.a")
                 .wire("ints.out", "join.b")
                 .check(),
             has("ints.out carries int32, but join.b must have the type of join.a, which is imu"));
  CHECK_THAT(Rig{}.add<Join>("join").wire("join.out", "join.a").check(),
             has("nothing settles the type of join.out"));
}

TEST_CASE("two types of one name are told apart") {
  CHECK_THAT(Rig{}.add<Impostor>("old").add<Imus>("imu").wire("old.out", "imu.in").check(),
             has("both call their type 'imu', but its fields differ"));
}

TEST_CASE("a component that declares a port twice is refused") {
  CHECK_THAT(Rig{}.add<Twins>("twins").check(), has("twins: 'in' is declared twice as an input"));
}

TEST_CASE("stream metadata is checked") {
  const auto faults = [](const std::string& outputs) {
    Rig rig;
    rig.add("x", {}, "outputs: {" + outputs + "}").add("y", {}).add<Imus>("imu").add<Join>("join");
    return rig.wire("x.out", "join.a").wire("y.out", "join.b").check();
  };
  CHECK(faults("out: {rate: 10 Hz, freshness: 100 ms, sample_size: 4, merge_with: [y.out], "
               "compression: zstd}")
            .empty());
  CHECK_THAT(Rig{}.add<Camera>("x", "outputs: {out: {sample_size: 6 MB, buffer: 2000}}").check(),
             has("over their limit of 8 GiB"));
  CHECK_THAT(faults("uot: {buffer: 2}"), has("'x' has no output 'uot'"));
  CHECK_THAT(faults("out: {sample_size: 2}"),
             has("sample_size is 2 bytes, but a sample of int32 takes 4"));
  CHECK_THAT(faults("out: {rate: 1 Hz, freshness: 10 ms}"),
             has("warning: x.out: samples stay fresh for 10 ms but come at 1 Hz"));
  CHECK_THAT(faults("out: {merge_with: [y.out, imu.out]}"),
             has("x.out (int32) cannot be merged with imu.out (imu)"));
  CHECK_THAT(faults("out: {merge_with: [y.more]}"),
             has("'join' merges y.out with x.out, which does not list it"));
}

TEST_CASE("a shared thread cannot hold an own loop or two priorities") {
  Rig rig;
  rig.add("x", {.trigger = always(Trigger::own_loop())}, "thread: one, priority: 5")
      .add("y", {}, "thread: one, priority: 6");
  CHECK_THAT(rig.check(), has("'x' runs its own loop, so it cannot share the thread 'one'") &&
                              has("cannot differ in priority"));
}

TEST_CASE("no output replaces an input or another output") {
  const Scratch folder;
  const std::string input = folder.write("in.csv", "precious");
  std::filesystem::create_symlink(input, folder / "link.csv");
  std::filesystem::create_hard_link(input, folder / "hard.csv");
  const auto faults = [&](const std::string& first, const std::string& second) {
    Rig rig;
    rig.add<Files>("x", "properties: {from: " + input + ", to: " + first + "}");
    return rig.add<Files>("y", "properties: {from: " + input + ", to: " + second + "}").check();
  };
  const std::string alias = GENERATE("in.csv", "link.csv", "hard.csv", "new/../in.csv");
  CHECK_THAT(faults(folder / alias, folder / "b.csv"),
             has("x.to would overwrite") && has("an input of this run (x.from)"));
  CHECK_THAT(faults(folder / "a.csv", folder / "./a.csv"), has("x.to and y.to would both write"));
  CHECK(faults("/dev/null", "/dev/null").empty());
}

TEST_CASE("feedback true chooses the wire that closes a cycle") {
  const bool marked = GENERATE(false, true);
  Rig rig;
  rig.add("src", {}).add("x", {}).add("y", {}).wire("src.out", "x.a");
  const auto plan =
      rig.wire("x.out", "y.a", marked ? "feedback: true" : "").wire("y.out", "x.b").plan();
  CHECK(plan.wires[1].feedback == marked);
  CHECK(plan.wires[2].feedback == !marked);
}
