// `tactus list` and `tactus describe`.

#include <fmt/format.h>

#include <tactus/reflect.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

#include "cli/console.hpp"
#include "cli/diagram.hpp"
#include "cli/json.hpp"
#include "engine/check/values.hpp"
#include "engine/diagram/document.hpp"

namespace tactus::cli {
namespace {

using namespace engine;

/// A name, and paragraphs about it.
struct Row {
  std::string name;
  std::vector<std::string> paragraphs;
};

void print_section(std::string_view title, const std::vector<Row>& rows) {
  if (rows.empty()) return;
  std::size_t width = 0;
  for (const Row& row : rows) width = std::max(width, row.name.size());
  print(fmt::format("\n{}\n", title));
  for (const Row& row : rows) {
    std::string_view label = row.name;
    for (const std::string& paragraph : row.paragraphs) {
      if (paragraph.empty()) continue;
      print(fmt::format("  {:{}}  {}\n", std::exchange(label, {}), width,
                        wrapped(paragraph, width + 4)));
    }
    if (!label.empty()) print(fmt::format("  {}\n", label));
  }
}

template <class Items, class ToRow>
void print_section(std::string_view title, const Items& items, ToRow to_row) {
  std::vector<Row> rows(items.size());
  std::ranges::transform(items, rows.begin(), to_row);
  print_section(title, rows);
}

std::string first_sentence(const std::string& help) {
  const std::string sentence = help.substr(0, help.find(". "));
  return sentence.ends_with('.') ? sentence.substr(0, sentence.size() - 1) : sentence;
}

Row property_row(const PropertySpec& property) {
  const PropertyOptions& options = property.options;
  std::vector<std::string> facts{options.choices.empty()
                                     ? kind_text(property)
                                     : fmt::to_string(fmt::join(options.choices, " | "))};
  if (!options.unit.empty()) facts[0] += " in " + options.unit;
  if (std::string range = range_text(property); !range.empty()) facts.push_back(std::move(range));
  if (options.required) {
    facts.emplace_back("required");
  } else if (const std::string initial = format_value(property, property.initial);
             !initial.empty()) {
    facts.push_back("default " + initial);
  }
  if (options.fixed) facts.emplace_back("fixed while running");
  return {property.name, {fmt::to_string(fmt::join(facts, "; ")), property.help}};
}

void print_component(const ComponentType& type, const Description& description) {
  const bool plays_file = description.trigger.role == Role::file_source;
  print(fmt::format("{}\n  {}\n\nTrigger: {}\n", type.name, wrapped(type.help, 2),
                    plays_file ? "the times in its file" : name_of(description.trigger.kind)));
  print_section("Inputs", description.inputs, [](const InputSpec& input) {
    return Row{input.name, {input.type_text() + (input.optional ? "; optional" : ""), input.help}};
  });
  print_section("Outputs", description.outputs, [](const OutputSpec& output) {
    return Row{output.name, {output.type_text(), output.help}};
  });
  print_section("Properties", description.properties, property_row);
  const auto named_row = [](const auto& spec) { return Row{spec.name, {spec.help}}; };
  print_section("Actions", description.actions, named_row);
  print_section("Counters", description.counters, named_row);
}

/// Unlike `leaves`, this keeps an array on one row.
void add_field_rows(const Field& field, const std::string& prefix, const std::string& outer_unit,
                    std::vector<Row>& rows) {
  const std::string& unit = field.unit.empty() ? outer_unit : field.unit;
  const std::string path =
      prefix + field.name + (field.count != 0 ? fmt::format("[{}]", field.count) : "");
  if (!field.type) {
    rows.push_back({path, {name_of(field.kind) + (unit.empty() ? "" : " in " + unit)}});
    return;
  }
  for (const Field& inner : field.type->fields()) add_field_rows(inner, path + '.', unit, rows);
}

void print_sample_type(const Type& type) {
  print(fmt::format("{}\n  A sample type of {} bytes{}.\n", type.name(), type.size(),
                    type.elements() != nullptr
                        ? fmt::format(", and {} for each element", type.element_size())
                        : ""));
  std::vector<Row> fields;
  for (const Field& field : type.fields()) add_field_rows(field, {}, {}, fields);
  print_section("Fields", fields);
  std::vector<Row> elements;
  if (type.elements() != nullptr) add_field_rows(*type.elements(), {}, {}, elements);
  print_section("Elements", elements);
}

DiagramFace face_of(const Document& document) {
  const Written& written = document.written();
  DiagramFace face{document.file(),          written.name,
                   written.description,      {},
                   names_of(written.inputs), names_of(written.outputs)};
  for (const WrittenParameter& parameter : written.parameters) {
    const auto as_text = [](const auto& content) { return format_value({}, Value{content}); };
    face.parameters.emplace_back(parameter.setting.name, std::nullopt);
    if (!parameter.required)
      face.parameters.back().second = std::visit(as_text, parameter.setting.value);
  }
  return face;
}

ExitCode describe_diagram(const std::string& file, bool json) {
  Diagnostics diagnostics;
  const DiagramFace face = face_of(Document::load(file, diagnostics));
  tell_diagnostics(diagnostics);
  if (diagnostics.has_errors()) return bad_usage;
  if (json) {
    print(describe_json(face));
    return done;
  }
  print(printable(face.name.empty() ? face.file : face.name) + '\n');
  if (!face.description.empty()) print("  " + wrapped(face.description, 2) + '\n');
  const auto name_row = [](const std::string& name) { return Row{name, {}}; };
  print_section("Inputs", face.inputs, name_row);
  print_section("Outputs", face.outputs, name_row);
  print_section("Parameters", face.parameters, [](const auto& parameter) {
    return Row{parameter.first, {parameter.second ? "default " + *parameter.second : "required"}};
  });
  return done;
}

std::vector<std::string> type_names(const std::vector<TypePtr>& types) {
  std::vector<std::string> names(types.size());
  std::ranges::transform(types, names.begin(), &Type::name);
  return names;
}

std::vector<LoadProblem> tell_problems(Registry& registry) {
  std::vector<LoadProblem> problems = registry.take_problems();
  for (const LoadProblem& problem : problems) tell("warning: " + problem.text());
  return problems;
}

}  // namespace

ExitCode list_components(bool json) {
  const auto registry = Registry::standard();
  const std::vector<TypePtr> types = registry->types();
  const std::vector<LoadProblem> problems = tell_problems(*registry);
  if (json) {
    print(list_json(registry->packages(), types, problems));
    return done;
  }
  std::vector<Row> rows;
  for (const Package* package : registry->packages()) {
    for (const ComponentType& type : package->components)
      rows.push_back({type.name, {first_sentence(type.help)}});
  }
  print("'tactus describe NAME' tells more about each of these.\n");
  print_section("Components", rows);
  print(fmt::format("\nSample types\n  {}\n",
                    wrapped(fmt::to_string(fmt::join(type_names(types), ", ")), 2)));
  return done;
}

ExitCode describe(const std::string& name, bool json) {
  if (const std::string lower = text::lower(name);
      lower.ends_with(".yaml") || lower.ends_with(".yml")) {
    return describe_diagram(name, json);
  }
  const auto registry = Registry::standard();
  const ComponentType* component = registry->find(name);
  const TypePtr type = component == nullptr ? registry->find_type(name) : nullptr;
  tell_problems(*registry);
  if (component != nullptr) {
    const std::unique_ptr<Instance> instance = registry->probe(*component);
    json ? print(describe_json(*component, instance->description()))
         : print_component(*component, instance->description());
  } else if (type) {
    json ? print(describe_json(*type)) : print_sample_type(*type);
  } else {
    std::string guess = registry->suggest(name);
    if (guess.empty()) guess = text::did_you_mean(name, type_names(registry->types()));
    throw UsageError("there is no component or sample type " + text::quoted(name) +
                     (guess.empty() ? "; see 'tactus list'" : guess));
  }
  return done;
}

}  // namespace tactus::cli
