#include <fmt/core.h>

#include "diagram/diagrams.hpp"
#include "engine/diagram/syntax.hpp"

using namespace std::chrono_literals;
using namespace tactus::engine;
using namespace test;

namespace {

const std::string front = R"(tactus: 1
parameters: {gain: 1, file: inner.csv}
packages: [plugins]
seed: 9
clock: lidar
components:
  lidar:
    type: t
    properties: {gain: "${gain}", file: "${file}"}
    outputs: {out: {buffer: 4, rate: 10}}
  filter: {type: t, priority: 7, thread: work}
wires: [lidar.out -> filter.in]
inputs:
  pose: [lidar.pose, filter.pose]
outputs:
  points: lidar.out
)";

/// A diagram whose component `a` has one property `p`.
Flattened with_value(const std::string& parameters, const std::string& value,
                     const Overrides& overrides = {}) {
  return flatten_text(fmt::format("tactus: 1\nparameters: {}\ncomponents:\n"
                                  "  a: {{type: t, properties: {{p: {}}}}}\n",
                                  parameters, value),
                      overrides);
}

/// The files 0.yaml to `levels`.yaml, each of which uses the next as `components` say.
std::string tower(const Scratch& folder, int levels, const std::string& body,
                  const std::string& last) {
  for (int i = 0; i < levels; ++i) {
    folder.write(fmt::format("{}.yaml", i),
                 "tactus: 1\n" + replaced(body, "NEXT", fmt::format("{}.yaml", i + 1)));
  }
  folder.write(fmt::format("{}.yaml", levels), "tactus: 1\n" + last);
  return folder / "0.yaml";
}

}  // namespace

TEST_CASE("every setting of a component and a stream and a wire is read") {
  const Flattened result = flatten_text(R"(tactus: 1
seed: 18446744073709551615
clock: a
components:
  a:
    type: t
    enabled: No
    priority: 80
    cpu: 0
    deadline: 1,5 ms
    on_error: Restart
    thread: fast
    host: rear
    outputs:
      out: {buffer: 1048576, subsampling: 2, rate: 1 kHz, sample_size: 4 KiB, freshness: 2 s,
            cached: true, merge_with: [b.x.y], compression: ZSTD, encrypted: false}
      big: {sample_size: 6 MB}
  b: {type: t, cpu: ""}
wires:
  - {from: a.out, to: b.in.1, reader: NEVER_SKIPPING, subsampling: 3, buffer: 8, feedback: yes}
  - b.x.y -> a.in
inputs: {i: b.other}
outputs: {o: a.out}
)");
  REQUIRE(result.faults.empty());
  CHECK(result.flat.name == "d");
  CHECK(result.flat.seed == UINT64_MAX);
  CHECK(result.flat.clock == "a");

  const FlatComponent& a = result.component("a");
  CHECK_FALSE(a.enabled);
  CHECK(a.scheduling.priority == 80);
  CHECK(a.scheduling.cpu == 0);
  CHECK(a.scheduling.deadline == 1500us);
  CHECK(name_of(a.scheduling.on_error) == std::string{"restart"});
  CHECK(a.scheduling.thread == "fast");
  CHECK(a.scheduling.host == "rear");
  CHECK_FALSE(result.component("b").scheduling.cpu);

  const StreamSettings& out = a.streams.at(0);
  CHECK(out.buffer == 1048576U);
  CHECK(out.subsampling == 2);
  CHECK(out.rate == 1000.0);
  CHECK(out.sample_size == 4096U);
  CHECK(out.freshness == 2s);
  CHECK(out.cached == true);
  CHECK(out.merge_with->at(0).port == "x.y");
  CHECK(out.compression == Compression::zstd);
  CHECK_FALSE(out.encrypted);
  CHECK(a.streams.at(1).sample_size == 6'000'000U);

  const FlatWire& wire = result.flat.wires.at(0);
  CHECK(wire.to.port == "in.1");
  CHECK(wire.reader == tactus::Reader::never_skipping);
  CHECK(wire.subsampling == 3);
  CHECK(wire.buffer == 8U);
  CHECK(wire.feedback);
  CHECK(wire.to.at == Location{"d.yaml", 20, 23});
  CHECK(result.flat.wires.at(1).from.at == Location{"d.yaml", 21, 5});
  CHECK(result.flat.wires.at(1).to.at == Location{"d.yaml", 21, 14});
  CHECK(result.excused() == Lines{"b.other"});
  CHECK(result.flat.exported_outputs.at(0).text() == "a.out");
}

TEST_CASE("each reader is known by its name") {
  using tactus::Reader;
  const auto [word, reader] = GENERATE(table<std::string, Reader>({
      {"fifo", Reader::fifo},
      {"last_or_next", Reader::last_or_next},
      {"wait_for_next", Reader::wait_for_next},
      {"sampling", Reader::sampling},
      {"never_skipping", Reader::never_skipping},
  }));
  const Flattened result = flatten_text(
      "tactus: 1\ncomponents: {a: {type: t}}\nwires: [{from: a.o, to: a.i, reader: " + word + "}]");
  CHECK(result.flat.wires.at(0).reader == reader);
  CHECK(name_of(reader) == word);
}

TEST_CASE("a setting out of range is refused and the component stays") {
  const auto [setting, message] = GENERATE(table<std::string, std::string>({
      {"enabled: maybe", "'maybe' is not true or false"},
      {"priority: 0", "from 1 to 99"},
      {"cpu: -1", "from 0 to 1023"},
      {"cpu: [1, 2]", "expected one value"},
      {"deadline: 0 ms", "not a time above 0"},
      {"on_error: restrat", "did you mean 'restart'?"},
      {"thread: a/b", "cannot be a name"},
      {"outputs: {o: {buffer: 0}}", "from 1 to 1048576"},
      {"outputs: {o: {buffer: 1048577}}", "from 1 to 1048576"},
      {"outputs: {o: {buffer: 2.5}}", "from 1 to 1048576"},
      {"outputs: {o: {rate: nan}}", "not a rate"},
      {"outputs: {o: {rate: 5 m}}", "does not convert to Hz"},
      {"outputs: {o: {sample_size: -1}}", "not a size"},
      {"outputs: {o: {merge_with: [b.o]}}", "unknown component 'b'"},
      {"outputs: {o: {merge_with: a}}", "expected a port"},
      {"outputs: {o: {compression: rar}}", "there are 'none', 'lz4', 'zstd'"},
  }));
  const Flattened result = flatten_text("tactus: 1\ncomponents: {a: {type: t, " + setting + "}}");
  CHECK_THAT(result.fault(), has(message));
  CHECK(result.flat.components.size() == 1);
}

TEST_CASE("parameters stand for a whole value or a part of a text") {
  CHECK(with_value("{a: [1, 2]}", "'${a}'").value("a", "p") == "[1|2]");
  CHECK(with_value("{a: {k: '${b}'}, b: v}", "'${a}'").value("a", "p") == "{k=v}");
  CHECK(with_value("{a: '${b}/x', b: y}", "['${a}.csv', '${b}${b}']").value("a", "p") ==
        "[y/x.csv|yy]");
  CHECK(with_value("{a: 1}", "'$${a} $a $$ ${a}'").value("a", "p") == "${a} $a $$ 1");
  CHECK(with_value("{a: '$${b}', b: 1}", "'<${a}>'").value("a", "p") == "<${b}>");
  CHECK(with_value("{a: 1}", "'${a}'", {{"a", "${a}: [x"}}).value("a", "p") == "${a}: [x");
  CHECK(with_value("{a: '[1]'}", "'${a}'").setting("a", "p").value.index() == 0);
  for (const std::string literal : {"${a}", "$${a}", "$", "$$${"}) {
    CHECK(with_value("{}", "'" + escape_parameters(literal) + "'").value("a", "p") == literal);
  }
}

TEST_CASE("a fault in a parameter is reported once") {
  CHECK(with_value("{out: }", "'${out}/x'").fault() ==
        "d.yaml:2:14: the parameter 'out' has no default; set it with --set out=VALUE");
  CHECK_THAT(with_value("{gain: 1}", "'${gian}'").fault(), has("did you mean 'gain'?"));
  CHECK_THAT(with_value("{}", "'${HOME}'").fault(), has("declare it under 'parameters:'"));
  CHECK_THAT(with_value("{a: 1}", "'${a'").fault(), has("no closing }"));
  CHECK_THAT(with_value("{a: [1]}", "'x${a}'").fault(), has("can only be a whole value"));
  CHECK_THAT(with_value("{a: '${b}', b: 'x${a}'}", "'${b}'").fault(), has("a -> b -> a"));

  std::string doubling = "\n  p0: xxxxxxxx";
  std::string chain;
  for (int i = 1; i < 100; ++i) {
    doubling += fmt::format("\n  p{0}: ${{p{1}}}${{p{1}}}", i, i - 1);
    chain += fmt::format("\n  p{}: ${{p{}}}", i, i + 1);
  }
  CHECK_THAT(with_value(doubling, "1").fault(), has("limit of 1 MiB"));
  CHECK_THAT(with_value(chain, "1").fault(), has("limit of 64 deep"));
}

TEST_CASE("a value from the command line is text unless it is a list or mapping") {
  const auto read = [](const char* typed) { return parse_setting("p", typed, {}).value; };
  CHECK(read("[1, 'a b']") == Content{Lines{"1", "a b"}});
  CHECK(read("{a: 1}") == Content{tactus::Mapping{{"a", "1"}}});
  for (const char* text : {"", " a # b ", "a: b", "'q'", "null", "[old] run.csv", "[a]#b", "[a",
                           "{name}", "[a]: b", "[[1]]", "*x", "- a"}) {
    CHECK(read(text) == Content{text});
  }
}

TEST_CASE("overrides set parameters and properties") {
  CHECK(with_value("{a: }", "'${a}'", {{"a", "1"}, {"a", "2"}}).value("a", "p") == "2");
  const Flattened result = with_value("{}", "1", {{"a.p", "2"}, {"a.q", "3"}});
  CHECK(result.component("a").settings.size() == 2);
  CHECK(result.value("a", "p") == "2");
  CHECK(result.setting("a", "q").name_at == Location{"--set a.q"});
  CHECK(with_value("{file: }", "'${file}'", {{"flie", "x"}}).fault() ==
        "--set flie: the diagram has no parameter 'flie'; did you mean 'file'?");
  CHECK_THAT(with_value("{}", "1", {{"A.p", "2"}}).fault(),
             has("--set A.p: unknown component 'A'; did you mean 'a'?"));
}

TEST_CASE("a sub-diagram is opened out under its name") {
  const Scratch folder;
  folder.write("parts/front.YML", front);
  const std::string top = folder.write("top.yaml", R"(tactus: 1
packages: [./parts/plugins, other.so]
clock: left
components:
  imu: {type: t}
  left:
    type: ./parts/front.YML
    properties: {gain: 2}
    priority: 3
    thread: work
    enabled: false
    outputs: {points: {buffer: 9, merge_with: [right.points]}}
  right: {type: parts/front.YML}
wires:
  - {from: imu.out, to: left.pose, reader: sampling}
  - left.points -> imu.in
)");
  const Flattened result = flatten_file(top, {{"right.gain", "5"}, {"left/filter.x", "6"}});
  REQUIRE(result.faults.empty());
  CHECK(result.wires() == Lines{"left/lidar.out>left/filter.in", "right/lidar.out>right/filter.in",
                                "imu.out>left/lidar.pose", "imu.out>left/filter.pose",
                                "left/lidar.out>imu.in"});
  CHECK(result.flat.wires[3].reader == tactus::Reader::sampling);
  CHECK(result.value("left/lidar", "gain") == "2");
  CHECK(result.value("right/lidar", "gain") == "5");
  CHECK(result.value("left/filter", "x") == "6");

  const FlatComponent& lidar = result.component("left/lidar");
  CHECK_FALSE(lidar.enabled);
  CHECK(lidar.scheduling.priority == 3);
  CHECK(lidar.scheduling.thread == "work");
  CHECK(result.component("left/filter").scheduling.priority == 7);
  CHECK(result.component("left/filter").scheduling.thread == "left/work");
  CHECK(result.component("right/lidar").enabled);
  REQUIRE(lidar.streams.size() == 1);
  CHECK(lidar.streams[0].buffer == 9U);
  CHECK(lidar.streams[0].rate == 10.0);
  CHECK(lidar.streams[0].merge_with->at(0).text() == "right/lidar.out");

  CHECK(result.flat.clock == "left/lidar");
  CHECK(result.flat.seed == 0);
  REQUIRE(result.flat.packages.size() == 2);
  CHECK(result.flat.packages[0].path == folder / "parts/plugins");
  CHECK(result.flat.files.size() == 2);
}

TEST_CASE("a path is relative to where its start was written") {
  const Scratch folder;
  folder.write("parts/front.yaml", front);
  const std::string top = folder.write("top.yaml", R"(tactus: 1
parameters: {drive: data, prefix: ""}
components:
  own: {type: parts/front.yaml}
  given: {type: parts/front.yaml, properties: {file: "${prefix}${drive}/gnss.csv"}}
  inside: {type: t, properties: {file: "${prefix}logs/${drive}"}}
)");
  CHECK(flatten_file(top).setting("own/lidar", "file").base == folder / "parts");
  CHECK(flatten_file(top).setting("given/lidar", "file").base == folder.path());
  const Flattened set = flatten_file(top, {{"drive", "x"}, {"prefix", ""}, {"own.file", "y"}});
  CHECK(set.setting("own/lidar", "file").base.empty());
  CHECK(set.setting("given/lidar", "file").base.empty());
  CHECK(set.setting("inside", "file").base == folder.path());
}

TEST_CASE("a faulty wire excuses the input that it was meant for") {
  const auto wire = GENERATE(as<std::string>{}, "wvae.out -> gain.in", "wave.out -> gian.in",
                             "wave.out > gain.in", "wave -> gain.in", "{to: gain.in}");
  const Flattened result =
      flatten_text("tactus: 1\ncomponents: {wave: {type: t}, gain: {type: t}}\nwires:\n- " + wire);
  CHECK(result.faults.size() == 1);
  CHECK(result.flat.wires.empty());
  CHECK(result.excused().back() == "gain.in");
}

TEST_CASE("a fault in the use of a sub-diagram causes no others") {
  const Scratch folder;
  folder.write("front.yaml", front);
  folder.write("broken.yaml", "tactus: 1\ncomponents: {");
  folder.write("needy.yaml", replaced(front, "gain: 1", "gain: null"));
  folder.write("loop.yaml",
               "tactus: 1\ncomponents: {x: {type: ./top.yaml}}\noutputs: {points: x.y}");
  const auto [sub, port, message] = GENERATE(table<std::string, std::string, std::string>({
      {"type: fornt.yaml", "s.points", "does not exist; did you mean 'front.yaml'?"},
      {"type: broken.yaml", "s.points", "broken.yaml:2:13: this '{' has no closing"},
      {"type: needy.yaml", "s.points", "the sub-diagram 's' needs its parameter 'gain'"},
      {"type: needy.yaml, properties: {gian: 1}", "s.points", "did you mean 'gain'?"},
      {"type: needy.yaml, properties: {gain: '${no}'}", "s.points", "unknown parameter 'no'"},
      {"type: loop.yaml", "s.points", "a diagram includes itself: "},
      {"type: front.yaml", "s.pionts", "exports no output 'pionts'; did you mean 'points'?"},
      {"type: front.yaml", "s/lidar.out", "'s/lidar' is inside a sub-diagram"},
  }));
  const Flattened result = flatten_file(folder.write(
      "top.yaml", fmt::format("tactus: 1\ncomponents:\n  s: {{{}}}\n  log: {{type: t}}\n"
                              "wires:\n  - {} -> log.in\n",
                              sub, port)));
  CHECK_THAT(result.fault(), has(message));
  CHECK((result.wires().size() == 2 || result.excused().back() == "log.in"));
}

TEST_CASE("sub-diagrams that multiply are stopped") {
  const Scratch folder;
  const std::string once = "components: {a: {type: NEXT}}";
  const std::string twice = "components: {a: {type: NEXT}, b: {type: NEXT}}";
  const std::string leaves = "components: {x: {type: t}, y: {type: t}, z: {type: t}}";
  CHECK(flatten_file(tower(folder, 32, once, leaves)).flat.components.at(0).name ==
        repeated("a/", 32) + "x");
  CHECK_THAT(flatten_file(tower(folder, 33, once, leaves)).fault(), has("limit of 32 levels"));
  CHECK_THAT(flatten_file(tower(folder, 12, twice, leaves)).fault(),
             has("limit of 10000 components"));
  CHECK_THAT(flatten_file(tower(folder, 30, twice, "")).fault(), has("limit of 10000 times"));
  CHECK_THAT(flatten_file(tower(folder, 30, once + "\ninputs: {i: [a.i, a.i]}",
                                leaves + "\ninputs: {i: x.i}"))
                 .fault(),
             has("limit of 128 MiB"));
}
