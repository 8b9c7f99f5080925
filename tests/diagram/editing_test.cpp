#include "diagram/diagrams.hpp"

using namespace tactus::engine;
using namespace test;
namespace fs = std::filesystem;

namespace {

const std::string original = R"(# A sine, scaled.
tactus: 1   # format

clock: wave
components:
  # The source.
  wave:
    type: core.signal
    properties: {shape: 'sine', rate:   100 Hz}  # fast enough

  gain:  # the middle
    Type: core.gain
    properties:
      gain: 2.5   # tuned
      # gain: 3
      taps:
        - 1  # first
        - 2  # second
    outputs:
      out: {merge_with: [wave.out, log.out]}
  log: {type: io.csv_writer}

wires:
- wave.out  ->  gain.in  # raw
- {from: gain.out, to: log.in, reader: never_skipping}
inputs:
  reset: [wave.reset, gain.reset]
outputs:
  raw: "wave.out"
layout:
  wave: [0, 0]
# The end.
)";

using Replacements = std::vector<std::pair<std::string, std::string>>;

/// The edit must change the text in just these places.
void check_edit(const std::function<void(Document&)>& edit, const Replacements& replacements,
                std::string text = original) {
  Document document = parsed(text);
  edit(document);
  for (const auto& [part, by] : replacements) text = replaced(text, part, by);
  CHECK(document.text() == text);
}

}  // namespace

TEST_CASE("setting a property changes only its value and keeps its style") {
  check_edit([](Document& d) { d.set_property("gain", "gain", "4"); }, {{"2.5", "4"}});
  check_edit([](Document& d) { d.set_property("gain", "gain", "2.5"); }, {});
  check_edit([](Document& d) { d.set_property("wave", "shape", "it's"); }, {{"'sine'", "'it''s'"}});
  check_edit([](Document& d) { d.set_property("wave", "rate", "${r}"); }, {{"100 Hz", "\"${r}\""}});
  check_edit([](Document& d) { d.set_property("wave", "n", "1,5"); }, {{"Hz}", "Hz, n: \"1,5\"}"}});
  check_edit([](Document& d) { d.set_property("gain", "m", tactus::Mapping{{"a", "b"}}); },
             {{"# second\n", "# second\n      m: {a: b}\n"}});
  check_edit([](Document& d) { d.set_property("gain", "taps", Lines{"0", "1", "2"}); },
             {{"taps:\n", "taps:\n        - 0\n"}});
  check_edit([](Document& d) { d.set_property("gain", "taps", Lines{"2"}); },
             {{"        - 1  # first\n", ""}});
  check_edit([](Document& d) { d.set_property("log", "file", "-"); },
             {{"csv_writer}", "csv_writer, properties: {file: \"-\"}}"}});
}

TEST_CASE("clearing takes away the entry and what it leaves empty") {
  check_edit([](Document& d) { d.clear_property("wave", "shape"); }, {{"shape: 'sine', ", ""}});
  check_edit([](Document& d) { d.clear_property("wave", "rate"); }, {{", rate:   100 Hz", ""}});
  check_edit([](Document& d) { d.clear_property("gain", "gain"); },
             {{"      gain: 2.5   # tuned\n", ""}});
  check_edit([](Document& d) { d.clear_property("log", "unset"); }, {});
  check_edit([](Document& d) { d.clear_output_setting({"gain", "out"}, "merge_with"); },
             {{"    outputs:\n      out: {merge_with: [wave.out, log.out]}\n", ""}});
  check_edit(
      [](Document& d) {
        d.clear_property("wave", "shape");
        d.clear_property("wave", "rate");
      },
      {{"{shape: 'sine', rate:   100 Hz}", "{}"}});
}

TEST_CASE("new keys go to their usual place") {
  check_edit([](Document& d) { d.set_component_setting("gain", "cpu", "1"); },
             {{"# second\n", "# second\n    cpu: 1\n"}});
  check_edit([](Document& d) { d.set_component_setting("gain", "type", "x.y"); },
             {{"core.gain", "x.y"}});
  check_edit([](Document& d) { d.set_output_setting({"wave", "out"}, "buffer", "8"); },
             {{"enough\n", "enough\n    outputs:\n      out: {buffer: 8}\n"}});
  check_edit([](Document& d) { d.set_parameter("out", std::nullopt); },
             {{"# format\n", "# format\nparameters:\n  out: null\n"}});
  check_edit([](Document& d) { d.add_component("sink", "core.sink"); },
             {{"writer}\n", "writer}\n  sink: {type: core.sink}\n"}});
  check_edit([](Document& d) { d.set_positions({{"wave", {0, 2.5}}, {"log", {-1, 0}}}); },
             {{"[0, 0]\n", "[0, 2.5]\n  log: [-1, 0]\n"}});
}

TEST_CASE("a new diagram is written like a typed one") {
  Document document = Document::create("d.yaml");
  document.add_component("wave", "core.signal");
  document.add_component("log", "core.sink");
  document.set_position("log", {200, 0});
  document.connect({"wave", "out"}, {"log", "in"});
  document.set_property("wave", "rate", "100 Hz");
  document.export_output("raw", {"wave", "out"});
  document.set_diagram_setting("name", "New");
  CHECK(document.text() == R"(tactus: 1
name: New
components:
  wave:
    type: core.signal
    properties: {rate: 100 Hz}
  log:
    type: core.sink
wires:
  - wave.out -> log.in
outputs:
  raw: wave.out
layout:
  log: [200, 0]
)");
}

TEST_CASE("a wire changes its form with its options") {
  check_edit([](Document& d) { d.set_wire_option({"wave", "out"}, {"gain", "in"}, "buffer", "4"); },
             {{"wave.out  ->  gain.in", "{from: wave.out, to: gain.in, buffer: 4}"}});
  check_edit([](Document& d) { d.clear_wire_option({"gain", "out"}, {"log", "in"}, "reader"); },
             {{"{from: gain.out, to: log.in, reader: never_skipping}", "gain.out -> log.in"}});
  check_edit([](Document& d) { d.connect({"wave", "out"}, {"log", "in2"}); },
             {{"skipping}\n", "skipping}\n- wave.out -> log.in2\n"}});
  check_edit([](Document& d) { d.disconnect({"wave", "out"}, {"gain", "in"}); },
             {{"- wave.out  ->  gain.in  # raw\n", ""}});
}

TEST_CASE("every mention of a component follows its renaming or removal") {
  check_edit([](Document& d) { d.rename_component("wave", "größe"); }, {{"wave", "größe"}});
  check_edit([](Document& d) { d.rename_component("gain", "g"); },
             {{"gain:  #", "g:  #"}, {"gain.", "g."}});
  check_edit([](Document& d) { d.remove_component("wave"); },
             {{"clock: wave\n", ""},
              {"  wave:\n    type: core.signal\n", ""},
              {"    properties: {shape: 'sine', rate:   100 Hz}  # fast enough\n", ""},
              {"[wave.out, ", "["},
              {"- wave.out  ->  gain.in  # raw\n", ""},
              {"wave.reset, ", ""},
              {"outputs:\n  raw: \"wave.out\"\nlayout:\n  wave: [0, 0]\n", ""}});
}

TEST_CASE("an edit follows the layout of its file") {
  const auto set = [](Document& d) { d.set_output_setting({"a", "o"}, "rate", "5"); };
  check_edit(set, {{"type: t", "type: t\r\n\t\toutputs:\r\n\t\t\to: {rate: 5}"}},
             "tactus: 1\r\ncomponents:\r\n\ta:\r\n\t\ttype: t");
  check_edit(set, {{"t  # c\n", "t,  # c\n    outputs: {o: {rate: 5}}\n"}},
             "tactus: 1\ncomponents:\n  a: {\n    type: t  # c\n  }\n");
  check_edit(set, {{"# none", "# none\n      o: {rate: 5}"}},
             "tactus: 1\ncomponents:\n  a:\n    type: t\n    outputs:  # none\n");
}

TEST_CASE("an edit reaches one component even where aliases share its text") {
  const std::string shared = R"(tactus: 1
components:
  a: &base  # shared
    type: t
    properties: {x: 1}
  b: *base  # the same
  c:
    <<: *base
    cpu: 1  # pinned
)";
  check_edit([](Document& d) { d.set_property("a", "x", "2"); },
             {{"x: 1", "x: 2"}, {"*base", "{type: t, properties: {x: 1}}"}}, shared);
  check_edit([](Document& d) { d.set_property("b", "x", "2"); },
             {{" *base  # the same", "  # the same\n    type: t\n    properties: {x: 2}"}}, shared);
  check_edit([](Document& d) { d.set_property("c", "x", "2"); },
             {{"*base\n", "*base\n    properties: {x: 2}\n"}}, shared);
  check_edit(
      [](Document& d) { d.clear_property("c", "x"); },
      {{"  c:\n    <<: *base\n    cpu: 1  # pinned", "  c:  # pinned\n    type: t\n    cpu: 1"}},
      shared);
}

TEST_CASE("a refused edit changes nothing and a copy is a snapshot") {
  Document document = parsed(original);
  const Document before = document;
  CHECK_THROWS_WITH(document.add_component("gain", "t"), has("already a component 'gain'"));
  CHECK_THROWS_WITH(document.rename_component("gain", "a.b"), has("cannot be a name"));
  CHECK_THROWS_WITH(document.set_property("no", "p", "1"), has("no component 'no'"));
  CHECK_THROWS_WITH(document.set_property("gain", "p", "\xFF"), has("UTF-8"));
  CHECK_THROWS_WITH(document.set_property("gain", "p", repeated("x", 4 << 20)), has("limit"));
  CHECK_THROWS_WITH(document.set_component_setting("gain", "cpus", "1"), has("did you mean 'cpu'"));
  CHECK_THROWS_WITH(document.connect({"log", "out"}, {"gain", "in"}), has("already has a wire"));
  CHECK_THROWS_WITH(document.disconnect({"log", "out"}, {"gain", "in"}), has("no wire"));
  CHECK(document.text() == original);
  document.remove_component("gain");
  CHECK(before.text() == original);
  CHECK(before.written().components.size() == 3);

  Diagnostics faults;
  Document broken = Document::parse(original + "x: {", "d.yaml", faults);
  CHECK_THROWS_WITH(broken.set_property("gain", "gain", "1"), has("cannot be edited"));
  Document misspelt = Document::parse(replaced(original, "wires", "wirse"), "d.yaml", faults);
  CHECK_THROWS_AS(misspelt.set_wire_option({"wave", "out"}, {"gain", "in"}, "buffer", "1"),
                  EditError);
}

TEST_CASE("saving keeps line ends and permissions and links") {
  const Scratch folder;
  const std::string windows = "\uFEFF" + replaced(original, "\n", "\r\n");
  const std::string file = folder.write("real/d.yaml", windows);
  fs::permissions(file, fs::perms{0640});
  fs::create_symlink("real/d.yaml", folder / "link.yaml");
  fs::create_hard_link(file, folder / "old.yaml");

  Diagnostics faults;
  Document document = Document::load(folder / "link.yaml", faults);
  CHECK(document.text() == windows);
  document.set_property("gain", "gain", "4");
  document.save(document.file());
  CHECK(read_file(file) == replaced(windows, "2.5", "4"));
  CHECK(fs::is_symlink(folder / "link.yaml"));
  CHECK(fs::status(file).permissions() == fs::perms{0640});
  CHECK(folder.read("old.yaml") == windows);  // Replaced, never written over.
  CHECK(std::distance(fs::directory_iterator{folder / "real"}, {}) == 1);

  document.save(folder / "copy.yaml");
  CHECK(document.written().components[0].at.file == folder / "copy.yaml");
}

TEST_CASE("a save that cannot be done says why and harms nothing") {
  const Scratch folder;
  Document document = parsed(original);
  CHECK_THROWS_WITH(document.save(folder / "no/d.yaml"), has("d.yaml: No such file or directory"));
  CHECK_THROWS_WITH(document.save(folder.path()), has("not a file"));
  CHECK(document.file() == "d.yaml");

  const std::string large = repeated("#", (4 << 20) + 1);
  Diagnostics faults;
  Document unread = Document::load(folder.write("large.yaml", large), faults);
  CHECK_THROWS_WITH(unread.save(unread.file()), has("could not be read"));
  CHECK(fs::file_size(unread.file()) == large.size());
}
