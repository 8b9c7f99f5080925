#include "diagram/diagrams.hpp"

#include <fmt/format.h>

namespace test {

using namespace tactus::engine;

namespace {

Flattened finish(const Document& document, const Overrides& overrides, Diagnostics& faults) {
  Flattened result{flatten(document, overrides, faults), {}};
  for (const Diagnostic& fault : faults.sorted()) result.faults.push_back(to_string(fault));
  return result;
}

void add_facts(Lines& lines, const std::string& owner, const std::vector<Setting>& settings) {
  for (const Setting& setting : settings) {
    lines.push_back(fmt::format("{} {}={}", owner, setting.name, show(setting.value)));
  }
}

void add_facts(Lines& lines, const std::string& side, const std::vector<WrittenExport>& exports) {
  for (const WrittenExport& exported : exports) {
    lines.push_back(side + ' ' + exported.name);
    for (const Endpoint& port : exported.ports) lines.back() += ' ' + port.text();
  }
}

}  // namespace

std::string Flattened::fault() const {
  CAPTURE(faults);
  REQUIRE(faults.size() == 1);
  return faults.front();
}

const FlatComponent& Flattened::component(const std::string& name) const {
  const FlatComponent* found = find_named(flat.components, name);
  CAPTURE(name, faults);
  REQUIRE(found != nullptr);
  return *found;
}

const Setting& Flattened::setting(const std::string& owner, const std::string& name) const {
  const Setting* found = find_named(component(owner).settings, name);
  CAPTURE(owner, name, faults);
  REQUIRE(found != nullptr);
  return *found;
}

std::string Flattened::value(const std::string& owner, const std::string& name) const {
  return show(setting(owner, name).value);
}

Lines Flattened::wires() const {
  Lines lines;
  for (const FlatWire& wire : flat.wires) lines.push_back(wire.from.text() + ">" + wire.to.text());
  return lines;
}

Lines Flattened::excused() const {
  Lines lines;
  for (const Endpoint& input : flat.excused_inputs) lines.push_back(input.text());
  return lines;
}

Flattened flatten_text(const std::string& text, const Overrides& overrides) {
  Diagnostics faults;
  return finish(Document::parse(text, "d.yaml", faults), overrides, faults);
}

Flattened flatten_file(const std::string& file, const Overrides& overrides) {
  Diagnostics faults;
  return finish(Document::load(file, faults), overrides, faults);
}

Document parsed(const std::string& text) {
  Diagnostics faults;
  Document document = Document::parse(text, "d.yaml", faults);
  for (const Diagnostic& fault : faults.sorted()) FAIL(to_string(fault) << " in\n" << text);
  return document;
}

std::string show(const Content& content) {
  if (const auto* text = std::get_if<std::string>(&content)) return *text;
  if (const auto* list = std::get_if<Lines>(&content)) {
    return fmt::format("[{}]", fmt::join(*list, "|"));
  }
  Lines pairs;
  for (const auto& [key, value] : std::get<tactus::Mapping>(content)) {
    pairs.push_back(fmt::format("{}={}", key, value));
  }
  return fmt::format("{{{}}}", fmt::join(pairs, "|"));
}

Lines facts(const Written& written) {
  Lines lines{"name " + written.name, "description " + written.description};
  add_facts(lines, "diagram", written.settings);
  for (const WrittenParameter& parameter : written.parameters) {
    add_facts(lines, parameter.required ? "required" : "parameter", {parameter.setting});
  }
  int rank = 0;
  for (const WrittenComponent& component : written.components) {
    lines.push_back(
        fmt::format("component {} {} {}", ++rank, component.name, show(component.type->value)));
    add_facts(lines, "property " + component.name, component.properties);
    add_facts(lines, "setting " + component.name, component.settings);
    for (const WrittenOutput& output : component.outputs) {
      add_facts(lines, "stream " + component.name + '.' + output.port, output.settings);
    }
  }
  for (const WrittenWire& wire : written.wires) {
    lines.push_back(fmt::format("wire {} {} {}", ++rank, wire.from.text(), wire.to.text()));
    add_facts(lines, "option " + wire.to.text(), wire.options);
  }
  add_facts(lines, "input", written.inputs);
  add_facts(lines, "output", written.outputs);
  for (const auto& [name, position] : written.layout) {
    lines.push_back(fmt::format("position {} {} {}", name, position.x, position.y));
  }
  std::ranges::sort(lines);
  return lines;
}

std::string replaced(std::string text, const std::string& part, const std::string& by) {
  REQUIRE(text.find(part) != std::string::npos);
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; at += by.size()) {
    text.replace(at, part.size(), by);
  }
  return text;
}

std::string repeated(const std::string& part, std::size_t times) {
  std::string text;
  while (times-- > 0) text += part;
  return text;
}

}  // namespace test
