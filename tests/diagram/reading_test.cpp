#include <random>

#include <fmt/core.h>

#include "diagram/diagrams.hpp"

using namespace tactus::engine;
using namespace test;

namespace {

const std::string sample = R"(tactus: 1
name: Größe
parameters:
  out: sine.csv
components:
  wave:
    type: core.signal
    properties: {shape: sine, rate: 100 Hz}
  log:
    type: io.csv_writer
    properties:
      file: "${out}"
      title: 'a b'
wires:
  - wave.out -> log.in
  - from: wave.out
    to: log.in2
layout:
  wave: [0, -1.5]
)";

Lines facts_of(const std::string& text) { return facts(parsed(text).written()); }

std::string with_properties(const std::string& properties) {
  return "tactus: 1\ncomponents:\n  a:\n    type: t\n    properties: " + properties + "\n";
}

}  // namespace

TEST_CASE("a document shows what its file says and keeps its text") {
  CHECK(facts_of(sample) ==
        Lines{"component 1 wave core.signal", "component 2 log io.csv_writer", "description ",
              "name Größe", "parameter out=sine.csv", "position wave 0 -1.5",
              "property log file=${out}", "property log title=a b", "property wave rate=100 Hz",
              "property wave shape=sine", "wire 3 wave.out log.in", "wire 4 wave.out log.in2"});
  for (const std::string& text : {sample, "\uFEFF" + replaced(sample, "\n", "\r\n")}) {
    CHECK(parsed(text).text() == text);
  }
}

TEST_CASE("files as people save them read like the clean file") {
  std::string utf16 = "\xFF\xFE";
  const std::string windows = replaced(sample, "öß", "\xF6\xDF");
  for (const char c : windows) utf16 += {c, '\0'};

  const Scratch folder;
  for (const std::string& bytes : {
           "\uFEFF" + sample,
           utf16,
           windows,
           replaced(sample, "\n", "\r\n"),
           replaced(sample, "\n", "\r"),
           replaced(sample, "\n", " \t\n\t\n"),
           replaced(sample, "  ", "\t"),
           replaced(replaced(sample, "  ", "\t"), "\t\tto:", "\t  to:"),
           replaced(sample, ": ", ":\t"),
           replaced(replaced(sample, " ", "\u00A0"), "'a\u00A0b'", "'a b'"),
           replaced(sample, "log:", "\u200Blog\u200B:"),
           replaced(replaced(sample, "\"${out}\"", "“${out}”"), "'a b'", "‘a b’"),
           replaced(sample, "shape: sine", "shape: „sine“"),
           replaced(sample, "->", "→"),
           replaced(sample, " -> ", "->"),
           replaced(sample, "  - ", "  – "),
           "%YAML 1.2\n--- # start\n" + sample + "...\n",
           "---\n" + sample + "---\n# nothing more\n",
           " " + replaced(sample, "\n", "\n "),
           sample.substr(0, sample.size() - 1),
           replaced(replaced(replaced(sample, "type", "Type"), "tactus", "TACTUS"), "from", "From"),
           replaced(sample, "tactus: 1", "tactus: '1.0'"),
       }) {
    CAPTURE(bytes);
    Diagnostics faults;
    const Document document = Document::load(folder.write("d.yaml", bytes), faults);
    CHECK(faults.sorted().empty());
    CHECK(facts(document.written()) == facts_of(sample));
  }
}

TEST_CASE("a code page that is likely not the Western one gets a warning") {
  const Scratch folder;
  for (const char* name : {"\xD2\xE5\xF1\xF2", "\xC3\xBC and \xFC"}) {
    CHECK_THAT(flatten_file(folder.write("d.yaml", replaced(sample, "Größe", name))).fault(),
               has("2:1: warning: this line is not UTF-8"));
  }
  CHECK(flatten_file(folder.write("d.yaml", replaced(sample, "Größe", "Тест"))).faults.empty());
}

TEST_CASE("the inside of a text is left as it is") {
  const auto value = [](const std::string& written) {
    const Flattened result = flatten_text(with_properties("\n      p: " + written));
    CHECK(result.faults.empty());
    return result.value("a", "p");
  };
  CHECK(value("\"a\u00A0\t“b” # [\"") == "a\u00A0\t“b” # [");
  CHECK(value("it's “fine” [really, a#b") == "it's “fine” [really, a#b");
  CHECK(value("“one” and “two”") == "“one” and “two”");
  CHECK(value("one\n        \"two [\n\n        - three # four") == "one \"two [\n- three");
  CHECK(value("| # note\n        a: {\n        \t# 'b\n      # note") == "a: {\n\t# 'b\n");
  CHECK(value("C:\\data\\new.csv") == "C:\\data\\new.csv");
  CHECK(value("[010, 1e3, no, 1.10, http://x/y?z]") == "[010|1e3|no|1.10|http://x/y?z]");
  CHECK(value("{\"a\":1,\"b\":\"null\", null: !!str 2}") == "{a=1|b=null|null=2}");
}

TEST_CASE("a decimal comma in a flow mapping stays part of its value") {
  const Flattened result =
      flatten_text(with_properties("{g: 2,5, r: -0,5 Hz,n: 1,2: x, l: [1,2]}"));
  CHECK(result.faults.empty());
  CHECK(result.value("a", "g") == "2,5");
  CHECK(result.value("a", "r") == "-0,5 Hz");
  CHECK(result.value("a", "n") == "1");
  CHECK(result.value("a", "l") == "[1|2]");
  CHECK_THAT(flatten_text(with_properties("{g: 2, 5}")).fault(), has("5:24: '5' lacks a value"));
  CHECK_THAT(flatten_text(with_properties("{l: [1,5, 2,5]}")).fault(),
             has("5:21: warning: every comma in this list separates two items"));
  CHECK(flatten_text(with_properties("{l: [1,0,0, 0,1,0]}")).faults.empty());
}

TEST_CASE("anchors and aliases and merges are written out") {
  const Flattened result = flatten_text(R"(tactus: 1
components:
  a: &base
    type: t
    properties: &shared {x: &one 1, y: 2}
  b: *base
  c:
    <<: [{cpu: *one, type: u}, *base]
    properties: {y: 3, <<: *shared}
)");
  CHECK(result.faults.empty());
  CHECK(result.value("b", "y") == "2");
  CHECK(result.component("c").type == "u");
  CHECK(result.component("c").scheduling.cpu == 1);
  CHECK(result.value("c", "x") == "1");
  CHECK(result.value("c", "y") == "3");
}

TEST_CASE("one slip gives one message at its place") {
  const auto [part, by, message] = GENERATE(table<std::string, std::string, std::string>({
      {"tactus: 1\n", "", "1:1: the format version is missing"},
      {"tactus: 1", "tactus: 2\nnew_key: x", "1:9: this diagram has format version 2"},
      {"tactus: 1", "tactus: one", "1:9: the format version must be 'tactus: 1'"},
      {"tactus: 1", "tactsu: 1", "1:1: unknown key 'tactsu'; did you mean 'tactus'?"},
      {"wires", "wirse", "14:1: unknown key 'wirse'; did you mean 'wires'?"},
      {"layout:", "Name: x\nlayout:", "18:1: duplicate key 'Name'; it is already on line 2"},
      {"shape: sine", "shape: sine, shape: saw", "8:31: duplicate key 'shape'"},
      {"type: core.signal", "typ: core.signal", "7:5: unknown key 'typ'; did you mean 'type'?"},
      {"    type: core.signal\n", "", "6:3: component 'wave' needs a 'type'"},
      {"signal\n", "signal\n    count: 5\n", "8:5: unknown key 'count'; if it is a property, put"},
      {"shape: sine", "shape:sine", "8:18: 'shape:sine' lacks a value; put a space after"},
      {"'a b'", "", "13:7: 'title' lacks a value; write \"\" for empty text"},
      {"'a b'", "null", "13:14: null is YAML for no value"},
      {"'a b'", "[[1], [2]]", "13:15: a list or mapping cannot hold another"},
      {"shape: sine", "shape: ${out}/x",
       "8:25: inside { } or [ ], a value with a parameter needs quotes: \"${out}/x\""},
      {"100 Hz}", "100 Hz", "8:17: this '{' has no closing '}'"},
      {"-1.5]", "-1.5}", "19:9: this '[' has no closing ']'"},
      {"100 Hz}", "100 Hz}}", "8:44: this '}' closes nothing"},
      {"sine.csv", "\"sine.csv", "4:8: this quote is not closed"},
      {"'a b'", "'a b", "13:14: this quote is not closed"},
      {"'a b'", "'a' b", "13:17: text follows the closing quote"},
      {"'a b'", "\"C:\\data\"", "use single quotes"},
      {"'a b'", "*.csv", "13:14: no anchor above has the name of this alias"},
      {"'a b'", "!include x", "13:14: the YAML tag '!include' has no meaning here"},
      {"'a b'", "a\x01", "13:15: remove the control character '\\x01'"},
      {"Größe", "Größe: neu", "2:12: a key cannot start here"},
      {"  log:", " log:", "9:2: this does not continue what is above it"},
      {"    properties: {", "\tproperties: {",
       "8:1: what this file means depends on the width of a tab"},
      {"layout:", "---\nlayout:", "19:1: a second YAML document starts here"},
      {"tactus: 1\n", "```yaml\n", "1:1: remove this line: a ``` fence is Markdown"},
      {"tactus: 1\n", ",\n", "1:1: remove this comma"},
      {"out -> log", "out => log", "15:5: a wire joins one output to one input"},
      {"log.in\n", "log.in -> x.y\n", "15:5: a wire joins one output to one input"},
      {"-> log.in", "-> log", "15:17: expected a port, written as component.port, not 'log'"},
      {"-> log.in", "-> log.in: {reader: fifo}", "15:5: write a wire with options as {from:"},
      {"    to: log.in2\n", "", "16:5: a wire needs both 'from' and 'to'"},
      {"    to: log.in2\n", "    to:\n", "17:8: expected a port"},
      {"components:\n", "components:\n  a.b: {type: t}\n", "6:3: 'a.b' cannot be a name"},
      {"components:\n", "components:\n  a: core.gain\n", "6:6: component 'a' must be a mapping"},
      {"[0, -1.5]", "[0]", "19:9: warning: a position is two numbers"},
  }));
  CAPTURE(part, by);
  CHECK_THAT(flatten_text(replaced(sample, part, by)).fault(), has(message));
}

TEST_CASE("all faults come at once and in order with columns in characters") {
  CHECK(flatten_text(R"(tactus: 1
wires:
  - "größe.out  ->  gian.in"
components:
  größe: {type: t, priority: 100}
  gain: {type: t, on_eror: stop}
)")
            .faults == Lines{"d.yaml:3:21: unknown component 'gian'; did you mean 'gain'?",
                             "d.yaml:5:30: priority: '100' is not a whole number from 1 to 99",
                             "d.yaml:6:19: unknown key 'on_eror'; did you mean 'on_error'?"});
}

TEST_CASE("a file that is no diagram is named as such") {
  const Scratch folder;
  CHECK(flatten_file(folder / "no.yaml").fault() ==
        folder / "no.yaml: cannot open the file: No such file or directory");
  CHECK_THAT(flatten_file(folder.path()).fault(), has("is a folder"));
  CHECK_THAT(flatten_text("# nothing\n").fault(), has("1:1: the file is empty"));
  CHECK_THAT(flatten_text("time,x\n1,2\n").fault(), has("1:1: this is not a diagram"));
  CHECK_THAT(flatten_text("a: 1\nb: 2\n").fault(), has("1:1: this is not a diagram"));
}

TEST_CASE("after broken YAML the document has what came before") {
  Diagnostics faults;
  const Document document = Document::parse(replaced(sample, "'a b'", "'a b"), "d.yaml", faults);
  CHECK_FALSE(document.written().complete);
  CHECK(document.written().components.size() == 2);
}

TEST_CASE("a file past a limit is refused") {
  std::string laughs = "tactus: 1\nl0: &l0 [a, a]\n";
  std::string tower = "l0: &l0 [a]\n";
  for (int i = 1; i < 60; ++i) {
    laughs += fmt::format("l{0}: &l{0} [*l{1}, *l{1}, *l{1}, *l{1}]\n", i, i - 1);
    tower += fmt::format("l{0}: &l{0} [*l{1}]\n", i, i - 1);
  }
  CHECK_THAT(flatten_text(laughs).fault(), has("limit of 500000 values"));
  CHECK_THAT(flatten_text("a: &a " + repeated("x", 1 << 20) + "\nb: [" + repeated("*a,", 99) + "]")
                 .fault(),
             has("limit of 16 MiB"));
  CHECK_THAT(flatten_text("a: &a {b: [*a]}").fault(),
             has("1:12: this alias refers to a value that contains it"));
  for (const std::string& deep : {tower, repeated("[", 100'000), repeated("{a: ", 100'000),
                                  repeated("- ", 100'000), repeated("? ", 100'000)}) {
    CHECK_THAT(flatten_text(deep).fault(), has("limit of 32 levels"));
  }
  const Scratch folder;
  const std::string large = sample + repeated("#", 4 << 20);
  CHECK_THAT(flatten_text(large).fault(), has("limit of 4194304 bytes"));
  CHECK_THAT(flatten_file(folder.write("d.yaml", large)).fault(), has("limit of 4194304 bytes"));

  const Lines faults =
      flatten_text("tactus: 1\nwires:\n" + repeated("- a.b -> c.d\n", 5000)).faults;
  CHECK(faults.size() == 201);
  CHECK_THAT(faults.back(), has("too many errors"));
}

TEST_CASE("the search for near misses ends in a file full of long wrong names") {
  std::string text = "tactus: 1\nwires:\n";
  for (int i = 0; i < 100; ++i) text += fmt::format("- {:z>120}x.out -> b.in\n", i);
  text += "components:\n  b: {type: t}\n";
  for (int i = 0; i < 2000; ++i) text += fmt::format("  {:z>120}: {{type: t}}\n", i);
  const Lines faults = flatten_text(text).faults;
  REQUIRE(faults.size() == 100);
  CHECK_THAT(faults.front(), has("did you mean"));
  CHECK_THAT(faults.back(), has("unknown component") && !has("did you mean"));
}

TEST_CASE("a damaged file is read or refused with a place") {
  const Lines pieces{"[",  "]",     "{",  "}",    ",",  ": ", ":",    "- ",   "? ", "\n",
                     "\t", " ",     "#",  "&a ",  "*a", "'",  "\"",   "|",    ">",  "!",
                     "%",  "---\n", "${", "<<: ", "\\", "“",  "\xC2", "null", "@"};
  std::mt19937 random{1};
  for (int round = 0; round < 3000; ++round) {
    std::string text = sample;
    for (auto slips = 1 + random() % 4; slips > 0; --slips) {
      const std::size_t at = random() % text.size();
      const std::size_t size = random() % 4;
      text.replace(at, size, pieces[random() % pieces.size()]);
    }
    CAPTURE(text);
    Diagnostics faults;
    const Document document = Document::parse(text, "d.yaml", faults);
    flatten(document, {}, faults);
    REQUIRE((document.written().complete || faults.has_errors()));
    for (const Diagnostic& fault : faults.sorted()) REQUIRE(fault.at.line * fault.at.column > 0);
  }
}
