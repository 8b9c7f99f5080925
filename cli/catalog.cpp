// `tactus list`, `describe` and `schema`.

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

struct Section {
  std::string title;
  std::vector<Row> rows;
};

template <class Items, class ToRow>
Section section(std::string title, const Items& items, ToRow to_row) {
  Section result{std::move(title), std::vector<Row>(items.size())};
  std::ranges::transform(items, result.rows.begin(), to_row);
  return result;
}

void print_sections(const std::vector<Section>& sections) {
  for (const auto& [title, rows] : sections) print_section(title, rows);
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

std::string trigger_text(const TriggerSpec& trigger) {
  if (trigger.role == Role::file_source) return "the times in its file";
  if (trigger.role == Role::control) return "by hand";
  const bool calls_itself = trigger.role == Role::source && trigger.kind == TriggerKind::any;
  return calls_itself ? "its own events, and any input" : name_of(trigger.kind);
}

std::vector<Section> sections_of(const Description& description) {
  const auto input_row = [](const InputSpec& input) {
    return Row{input.name, {input.type_text() + (input.optional ? "; optional" : ""), input.help}};
  };
  const auto output_row = [](const OutputSpec& output) {
    return Row{output.name, {output.type_text(), output.help}};
  };
  const auto named_row = [](const auto& spec) { return Row{spec.name, {"", spec.help}}; };
  return {section("Inputs", description.inputs, input_row),
          section("Outputs", description.outputs, output_row),
          section("Properties", description.properties, property_row),
          section("Actions", description.actions, named_row),
          section("Counters", description.counters, named_row)};
}

void print_component(const ComponentType& type, const Description& description) {
  print(fmt::format("{}\n  {}\n\nTrigger: {}\n", type.name, wrapped(type.help, 2),
                    trigger_text(description.trigger)));
  print_sections(sections_of(description));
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

std::vector<Section> sections_of(const Type& type) {
  std::vector<Section> both{{"Fields", {}}, {"Elements", {}}};
  for (const Field& field : type.fields()) add_field_rows(field, {}, {}, both[0].rows);
  if (type.elements() != nullptr) add_field_rows(*type.elements(), {}, {}, both[1].rows);
  return both;
}

void print_sample_type(const Type& type) {
  print(fmt::format("{}\n  A sample type of {} bytes{}.\n", type.name(), type.size(),
                    type.elements() != nullptr
                        ? fmt::format(", and {} for each element", type.element_size())
                        : ""));
  print_sections(sections_of(type));
}

/// So that a package's text stays text.
std::string markdown(std::string_view plain) {
  std::string text;
  for (const char c : printable(plain)) {
    if (std::string_view{"\\`*[]<>|&~#$"}.find(c) != std::string_view::npos) text += '\\';
    text += c == '\n' ? ' ' : c;
  }
  return text;
}

void print_table(const std::vector<Section>& sections, std::string_view heading) {
  std::string table;
  for (auto [title, rows] : sections) {
    for (const Row& row : rows) {
      table += fmt::format("| {} | {} |", std::exchange(title, {}), markdown(row.name));
      for (const std::string& cell : row.paragraphs) table += fmt::format(" {} |", markdown(cell));
      table += '\n';
    }
  }
  if (!table.empty()) print(fmt::format("\n{}\n{}", heading, table));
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
  const auto parameter_row = [](const auto& parameter) {
    return Row{parameter.first, {parameter.second ? "default " + *parameter.second : "required"}};
  };
  print_sections({section("Inputs", face.inputs, name_row),
                  section("Outputs", face.outputs, name_row),
                  section("Parameters", face.parameters, parameter_row)});
  return done;
}

ExitCode describe_package(Registry& registry, const std::filesystem::path& file) {
  for (const LoadProblem& problem : registry.load(file)) throw UsageError(problem.text());
  for (const Package* package : registry.packages()) {
    if (package->file != file) continue;
    for (const ComponentType& type : package->components) {
      print_component(type, registry.probe(type)->description());
      print("\n");
    }
  }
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

ExitCode print_reference() {
  const auto registry = Registry::standard();
  const std::vector<TypePtr> types = registry->types();
  tell_problems(*registry);
  print(
      "# Component reference\n\nMade by `tactus list --markdown` from the components' own "
      "descriptions. Ports that follow a property are shown as they are by default.\n");
  for (const Package* package : registry->packages()) {
    if (!package->components.empty()) print(fmt::format("\n## {}\n", package->name));
    for (const ComponentType& type : package->components) {
      const std::unique_ptr<Instance> instance = registry->probe(type);
      const Description& description = instance->description();
      print(fmt::format("\n### {}\n\n{}{} Trigger: {}.\n", type.name, markdown(type.help),
                        type.help.ends_with('.') ? "" : ".", trigger_text(description.trigger)));
      print_table(sections_of(description), "| | Name | Kind | Help |\n|---|---|---|---|");
    }
  }
  print("\n## Sample types\n");
  for (const TypePtr& type : types) {
    if (type->fields().size() == 1 && type->name() == name_of(type->fields()[0].kind)) continue;
    print(fmt::format("\n### {}\n", markdown(type->name())));
    print_table(sections_of(*type), "| | Name | Kind |\n|---|---|---|");
  }
  return done;
}

ExitCode print_schema() {
  const auto registry = Registry::standard();
  const std::string schema = schema_json(*registry);
  tell_problems(*registry);
  print(schema);
  return done;
}

ExitCode describe(const std::string& name, bool json) {
  if (const std::string lower = text::lower(name);
      lower.ends_with(".yaml") || lower.ends_with(".yml")) {
    return describe_diagram(name, json);
  }
  const auto registry = Registry::standard();
  if (!json && (name.ends_with(".py") || name.ends_with(".so")) && std::filesystem::exists(name))
    return describe_package(*registry, name);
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
