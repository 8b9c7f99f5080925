#include <random>

#include "diagram/diagrams.hpp"

using namespace tactus::engine;
using namespace test;

namespace {

// Each comment marked "keep" has a line of its own, so no edit may lose it.
const Lines starts{"tactus: 1", R"(# keep 1
tactus: 1
parameters:
  p0:
  p1: |  # block
    two
    lines
components:
    # keep 2
    c0:
        type: t   # trailing
        properties:
            # keep 3
            p0:
            - a
            # keep 4
            - b
            p1: one
              two
            p2: {k0: 1,5, k1: “curly”}

    c1: {type: t, outputs: {p0: {merge_with: [c0.p0, c2.p0]}}}
    c2:
        Type: 't'
        properties:
wires:
- c0.p0 -> c1.p0
  # keep 5
- from: c1.p0
  # keep 6
  to: c2.p0
  reader: fifo
clock: c1
inputs:
    p0:
      - c0.p1
      - c1.p1
)",
                   R"(---
tactus: 1
components:
	c0: &all
		type: &type t
		# keep 1
		properties: &some {p0: &list [a, b], p1: x}
	c1: *all
	c2:
		<<: *all
		# keep 2
		properties:
			<<: *some
			p2: *list
	? c3
	: {type: *type}
wires:
	- &wire {from: &port c0.p0, to: c1.p0}
	- {<<: *wire, to: c2.p0}
outputs: {p0: *port}
layout: {c0: &here [1, 2], c1: *here}
...
)",
                   R"({
  "tactus": 1,
  # keep 1
  "components": {
    "c0": {"type": "t", "properties": {"p0": "x",
      # keep 2
      "p1": []}},
    "c1": {
      "type": "t",
    }
  },
  "wires": ["c0.p0 -> c1.p0",
    "c1.p0 -> c0.p0"]
})"};

const Lines pieces{"a",  "1",      "2,5",    " ",      "  ",     "\n",  "\r",   "\t",  ":", ": ",
                   " #", "#",      "'",      "\"",     "\\",     "-",   "- ",   "?",   ",", "[",
                   "]",  "{",      "}",      "${p0}",  "*",      "&",   "!",    "|",   ">", "%",
                   "@",  "`",      "~",      "null",   "<<",     "---", "...",  "ü",   "“", "”",
                   "–",  "\u00A0", "\u0085", "\uFEFF", "\u2028", "😀",  "\x7F", {'\0'}};

/// Makes each edit both to a document and, in the plainest way, to a model of it.
class Editor {
public:
  Editor(const std::string& start, unsigned seed)
      : document(parsed(start)), model(document.written()), random_(seed) {}

  void edit() {
    if (model.components.empty()) return add_or_rename();
    constexpr std::array edits{&Editor::add_or_rename, &Editor::property, &Editor::property,
                               &Editor::setting,       &Editor::stream,   &Editor::wire,
                               &Editor::wire_option,   &Editor::position, &Editor::parameter,
                               &Editor::exported,      &Editor::remove};
    (this->*pick(edits))();
  }

  Document document;
  Written model;

private:
  template <class Items>
  auto pick(Items& items) -> decltype(items[0]) {
    return items[random_() % items.size()];
  }
  bool one_in(unsigned count) { return random_() % count == 0; }
  std::string name(char letter) { return letter + std::to_string(random_() % 4); }
  Endpoint port() { return {pick(model.components).name, name('p')}; }

  std::string text() {
    std::string text;
    for (auto count = random_() % 4; count > 0; --count) text += pick(pieces);
    return text;
  }

  Content content() {
    if (one_in(2)) return text();
    Lines list;
    tactus::Mapping mapping;
    while (!one_in(3)) {
      list.push_back(one_in(2) ? text() : name('k'));
      if (std::ranges::count(list, list.back()) == 1) mapping.emplace_back(list.back(), text());
    }
    return one_in(2) ? Content{list} : Content{mapping};
  }

  /// Clears the key in the model, and mostly sets it anew. Returns whether it did.
  bool change(std::vector<Setting>& settings, const std::string& key, const Content& value) {
    std::erase_if(settings, [&](const Setting& setting) { return setting.name == key; });
    if (one_in(3)) return false;
    settings.push_back({key, value});
    return true;
  }

  /// With no new name, removes the mentions.
  void follow(const std::string& old, const std::string& now) {
    const auto update = [&](std::string& mention) {
      if (mention.substr(0, mention.find('.')) != old) return;
      mention = now.empty() ? "" : now + mention.substr(old.size());
    };
    for (WrittenWire& wire : model.wires) {
      update(wire.from.component);
      update(wire.to.component);
    }
    std::erase_if(model.wires, [](auto& wire) {
      return wire.from.component.empty() || wire.to.component.empty();
    });
    for (auto* exports : {&model.inputs, &model.outputs}) {
      for (WrittenExport& each : *exports) {
        for (Endpoint& port : each.ports) update(port.component);
        std::erase_if(each.ports, [](const Endpoint& port) { return port.component.empty(); });
      }
      std::erase_if(*exports, [](const WrittenExport& each) { return each.ports.empty(); });
    }
    for (WrittenComponent& component : model.components) {
      for (WrittenOutput& output : component.outputs) {
        if (Setting* merge = find_named(output.settings, "merge_with")) {
          std::ranges::for_each(std::get<Lines>(merge->value), update);
          std::erase(std::get<Lines>(merge->value), "");
        }
      }
    }
    for (Setting& clock : model.settings) update(std::get<std::string>(clock.value));
    std::erase_if(model.settings, [](const Setting& clock) { return show(clock.value).empty(); });
    if (auto place = model.layout.extract(old); place && !now.empty())
      model.layout[now] = place.mapped();
  }

  void add_or_rename() {
    const Lines odd{"null", "-", "größe", "1", "no", "---"};
    const std::string now = one_in(3) ? pick(odd) : name('c');
    if (find_named(model.components, now) != nullptr) return;
    if (model.components.empty() || one_in(2)) {
      document.add_component(now, "t");
      model.components.push_back({.name = now, .type = Setting{"type", "t"}});
      return;
    }
    const std::string old = std::exchange(pick(model.components).name, now);
    document.rename_component(old, now);
    follow(old, now);
  }

  void remove() {
    if (!one_in(3)) return;
    const std::string old = pick(model.components).name;
    document.remove_component(old);
    std::erase_if(model.components, [&](const auto& component) { return component.name == old; });
    follow(old, "");
  }

  void property() {
    WrittenComponent& component = pick(model.components);
    const std::string key = one_in(8) ? text() : name('p');
    const Content value = content();
    change(component.properties, key, value) ? document.set_property(component.name, key, value)
                                             : document.clear_property(component.name, key);
  }

  void setting() {
    WrittenComponent& component = pick(model.components);
    const std::string key = one_in(2) ? "cpu" : "enabled";
    const std::string value = text();
    change(component.settings, key, value)
        ? document.set_component_setting(component.name, key, value)
        : document.clear_component_setting(component.name, key);
  }

  void stream() {
    const Endpoint at = port();
    auto& outputs = find_named(model.components, at.component)->outputs;
    auto output = std::ranges::find(outputs, at.port, &WrittenOutput::port);
    if (output == outputs.end()) output = outputs.insert(output, {at.port});
    const std::string key = one_in(2) ? "rate" : "merge_with";
    const Content value = key == "rate" ? Content{text()} : Lines{port().text(), port().text()};
    change(output->settings, key, value) ? document.set_output_setting(at, key, value)
                                         : document.clear_output_setting(at, key);
  }

  void wire() {
    const Endpoint to = port();
    const auto old =
        std::ranges::find(model.wires, to.text(), [](auto& wire) { return wire.to.text(); });
    if (old == model.wires.end()) {
      model.wires.push_back({port(), to});
      document.connect(model.wires.back().from, to);
    } else {
      document.disconnect(old->from, to);
      model.wires.erase(old);
    }
  }

  void wire_option() {
    if (model.wires.empty()) return;
    WrittenWire& wire = pick(model.wires);
    const std::string key = one_in(2) ? "reader" : "buffer";
    const std::string value = text();
    change(wire.options, key, value) ? document.set_wire_option(wire.from, wire.to, key, value)
                                     : document.clear_wire_option(wire.from, wire.to, key);
  }

  void position() {
    std::map<std::string, Position> moved;
    while (!one_in(3)) moved[port().component] = {static_cast<double>(random_() % 9) / -3, 2};
    document.set_positions(moved);
    for (const auto& [component, position] : moved) model.layout[component] = position;
  }

  void parameter() {
    const std::string key = name('p');
    std::erase_if(model.parameters, [&](const auto& each) { return each.setting.name == key; });
    if (one_in(3)) return document.remove_parameter(key);
    const auto value = one_in(4) ? std::nullopt : std::optional{content()};
    document.set_parameter(key, value);
    model.parameters.push_back({{key, value.value_or("")}, !value});
  }

  void exported() {
    const bool is_input = one_in(2);
    auto& exports = is_input ? model.inputs : model.outputs;
    WrittenExport added{name('p'), {}, {port()}};
    std::erase_if(exports, [&](const WrittenExport& each) { return each.name == added.name; });
    if (one_in(3)) {
      return is_input ? document.unexport_input(added.name) : document.unexport_output(added.name);
    }
    if (is_input && one_in(2)) added.ports.push_back(port());
    is_input ? document.export_input(added.name, added.ports)
             : document.export_output(added.name, added.ports[0]);
    exports.push_back(added);
  }

  std::mt19937 random_;
};

std::size_t kept_comments(const std::string& text) {
  return std::ranges::count_if(split(text), [](const std::string& line) {
    return line.find("# keep") != std::string::npos;
  });
}

}  // namespace

TEST_CASE("after random edits the text means what the model does and saving is stable") {
  const Scratch folder;
  for (unsigned seed = 0; seed < 60; ++seed) {
    const std::string& start = starts[seed % starts.size()];
    Editor editor{start, seed};
    const Document first = editor.document;
    for (int step = 0; step < 50; ++step) {
      const std::string before = editor.document.text();
      CAPTURE(seed, step, before);
      editor.edit();
      const std::string after = editor.document.text();
      CAPTURE(after);
      REQUIRE(facts(parsed(after).written()) == facts(editor.model));
      REQUIRE(kept_comments(after) == kept_comments(start));
    }
    CHECK(first.text() == start);

    editor.document.save(folder / "one.yaml");
    Diagnostics faults;
    Document loaded = Document::load(folder / "one.yaml", faults);
    loaded.save(folder / "two.yaml");
    CHECK(facts(loaded.written()) == facts(editor.model));
    CHECK(folder.read("two.yaml") == folder.read("one.yaml"));
  }
}
