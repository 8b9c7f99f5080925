#include "studio/panels/settings.hpp"

#include "engine/check/values.hpp"
#include "engine/diagram/flatten.hpp"
#include "engine/diagram/options.hpp"
#include "studio/look/plain.hpp"

namespace tactus::studio {
namespace {

using engine::Document;
using engine::Setting;
using Kind = SettingSpec::Kind;
using SettingList = std::function<const std::vector<Setting>*(const engine::Written&)>;
/// Sets the text, or clears the setting if that is empty. Throws to refuse it.
using Store = std::function<void(Document&, const std::string&)>;

SettingSpec tie(SettingSpec spec, Editor& editor, SettingList list, Store store) {
  spec.read = [&editor, list = std::move(list), key = spec.name.toStdString()] {
    const std::vector<Setting>* settings = list(editor.document().written());
    const Setting* setting = settings != nullptr ? engine::find_named(*settings, key) : nullptr;
    return setting != nullptr ? qt(engine::to_text(setting->value)) : QString{};
  };
  spec.write = [&editor, store = std::move(store), name = spec.name](const QString& text) {
    QString why;
    editor.edit(QObject::tr("Set %1").arg(name), [&](Document& document) {
      try {
        store(document, text.toStdString());
      } catch (const std::runtime_error& error) {
        why = qt(error.what());
      }
    });
    if (!why.isEmpty()) Q_EMIT editor.refused(QObject::tr("%1 is not changed: %2").arg(name, why));
    return why;
  };
  return spec;
}

SettingList list_of(const std::string& component,
                    std::vector<Setting> engine::WrittenComponent::* member) {
  return [component, member](const engine::Written& written) {
    const engine::WrittenComponent* found = engine::find_named(written.components, component);
    return found != nullptr ? &(found->*member) : nullptr;
  };
}

bool is_literal(const std::string& text) { return text.find("${") == std::string::npos; }

/// Throws what the diagram's reader would say of the option. `apply` hands it to that.
template <class Apply>
void require_valid(const std::string& key, const std::string& text, Apply apply) {
  engine::Diagnostics faults;
  if (is_literal(text)) apply(Setting{key, text}, faults);
  if (faults.has_errors()) throw engine::EditError(faults.sorted().front().message);
}

engine::Content content_for(const engine::PropertySpec& property, const std::string& text,
                            bool is_parameter) {
  const bool is_mapping = std::holds_alternative<Mapping>(property.initial);
  const bool is_list = std::holds_alternative<std::vector<double>>(property.initial) ||
                       std::holds_alternative<std::vector<std::string>>(property.initial);
  const bool bare = !text.starts_with('[') && !text.starts_with('{') && !text.starts_with("${");
  if (is_list && bare) return engine::parse_setting({}, '[' + text + ']', {}).value;
  if (is_mapping && bare) return engine::parse_setting({}, '{' + text + '}', {}).value;
  return is_list || is_mapping || is_parameter ? engine::parse_setting({}, text, {}).value : text;
}

SettingSpec describe(const engine::PropertySpec& property) {
  const PropertyOptions& options = property.options;
  SettingSpec spec{qt(property.name), qt(property.help),
                   options.required ? QObject::tr("required")
                                    : qt(engine::format_value(property, property.initial))};
  spec.help += '\n' + qt(engine::kind_text(property));
  if (const std::string range = engine::range_text(property); !range.empty())
    spec.help += ", " + qt(range);
  if (options.fixed) spec.help += QObject::tr("; takes effect in the next run");
  for (const std::string& choice : options.choices) spec.choices << qt(choice);

  spec.whole = std::holds_alternative<std::int64_t>(property.initial);
  const bool is_text = std::holds_alternative<std::string>(property.initial);
  if (std::holds_alternative<bool>(property.initial)) spec.kind = Kind::flag;
  if (is_text && !options.choices.empty()) spec.kind = Kind::choice;
  if (is_text && property.input_path) spec.kind = Kind::input_path;
  if (is_text && property.output_path) spec.kind = Kind::output_path;
  // Over a wider range, a slider would pass most useful values in one step.
  const double width = options.max - options.min;
  if ((spec.whole || std::holds_alternative<double>(property.initial)) && width > 0 && width <= 100)
    spec.range = {options.min, options.max};
  return spec;
}

}  // namespace

SettingSpecs diagram_settings(Editor& editor) {
  SettingSpecs specs{
      {"name", QObject::tr("Shown in summaries"), qt(editor.document().file().stem().string())},
      {"description", QObject::tr("Shown where this diagram is used in another")},
      {"seed", QObject::tr("For all random numbers"), "0"},
      {"clock", QObject::tr("The component that supplies the clock of a live run")},
      {"packages",
       QObject::tr("Plugin libraries, or folders of them, as in [build, lib/mine.so]")}};
  for (SettingSpec& spec : specs) {
    const std::string key = spec.name.toStdString();
    spec = tie(
        spec, editor, [](const engine::Written& written) { return &written.settings; },
        [key](Document& document, const std::string& text) {
          if (text.empty()) return document.clear_diagram_setting(key);
          if (key == "seed") require_valid(key, text, engine::read_seed);
          document.set_diagram_setting(
              key, key == "packages" ? engine::parse_setting({}, text, {}).value : text);
        });
  }
  specs[0].read = [&editor] { return qt(editor.document().written().name); };
  specs[1].read = [&editor] { return qt(editor.document().written().description); };
  return specs;
}

SettingSpecs parameter_settings(Editor& editor) {
  SettingSpecs specs;
  for (const engine::WrittenParameter& parameter : editor.document().written().parameters) {
    const std::string name = parameter.setting.name;
    specs.push_back(tie({qt(name), QObject::tr("The default of ${%1}").arg(qt(name)),
                         parameter.required ? QObject::tr("required") : ""},
                        editor, {}, [name](Document& document, const std::string& text) {
                          document.set_parameter(name, engine::parse_setting({}, text, {}).value);
                        }));
    specs.back().read = [&editor, name] {
      const auto& all = editor.document().written().parameters;
      const auto found = std::ranges::find(
          all, name, [](const engine::WrittenParameter& each) { return each.setting.name; });
      return found != all.end() ? qt(engine::to_text(found->setting.value)) : QString{};
    };
  }
  return specs;
}

SettingSpecs property_settings(Editor& editor, const ComponentInfo& component) {
  SettingSpecs specs;
  for (const engine::PropertySpec& property : component.properties) {
    const bool checked =
        component.kind == ComponentInfo::Kind::plain || component.kind == ComponentInfo::Kind::note;
    specs.push_back(tie(
        describe(property), editor, list_of(component.name, &engine::WrittenComponent::properties),
        [name = component.name, property, checked](Document& document, const std::string& text) {
          if (text.empty()) return document.clear_property(name, property.name);
          const engine::Content content = content_for(property, text, !checked);
          if (checked && is_literal(text)) engine::parse_value(property, {property.name, content});
          document.set_property(name, property.name, content);
        }));
    specs.back().folder = editor.document().file().parent_path();
  }
  return specs;
}

SettingSpecs thread_settings(Editor& editor, const std::string& component) {
  SettingSpecs specs{
      {"enabled", QObject::tr("A disabled component does not run, and its wires carry nothing"),
       "true", Kind::flag},
      {"host",
       QObject::tr(
           "The machine that 'tactus run' puts it on. In the studio's own runs, all are here"),
       QObject::tr("the master")},
      {"thread",
       QObject::tr("Components with the same name here run one after another, with no hand-off"),
       QObject::tr("its own")},
      {"priority", QObject::tr("Real-time priority, from 1 to 99"), QObject::tr("normal")},
      {"cpu", QObject::tr("The core to run on"), QObject::tr("any")},
      {"deadline",
       QObject::tr("The longest that a call should take, as in 5 ms. Misses are counted"),
       QObject::tr("none")},
      {"on_error",
       QObject::tr("What follows when a call fails"),
       "stop",
       Kind::choice,
       {"stop", "restart", "disable"}}};
  for (SettingSpec& spec : specs) {
    spec = tie(
        spec, editor, list_of(component, &engine::WrittenComponent::settings),
        [component, key = spec.name.toStdString()](Document& document, const std::string& text) {
          if (text.empty()) return document.clear_component_setting(component, key);
          require_valid(key, text, [](const Setting& setting, engine::Diagnostics& faults) {
            engine::Conditions unused;
            engine::apply_option(setting, "", unused, faults);
          });
          document.set_component_setting(component, key, text);
        });
  }
  return specs;
}

SettingSpecs wire_settings(Editor& editor, const WireInfo& wire, const std::string& reader) {
  SettingSpecs specs{
      {"reader",
       QObject::tr("fifo: the oldest sample, losing some if it falls behind\nlast_or_next: the "
                   "newest\nwait_for_next: the next to come\n"
                   "sampling: the newest, again and again\nnever_skipping: the oldest, holding the "
                   "producer up"),
       qt(reader),
       Kind::choice,
       {"fifo", "last_or_next", "wait_for_next", "sampling", "never_skipping"}},
      {"buffer", QObject::tr("The output keeps at least this many samples"), "64"},
      {"subsampling", QObject::tr("Delivers only every Nth sample"), "1"}};
  const auto options =
      [key = wire.key()](const engine::Written& written) -> const std::vector<Setting>* {
    const auto found = std::ranges::find(written.wires, key, [](const engine::WrittenWire& each) {
      return WireInfo{each.from, each.to}.key();
    });
    return found != written.wires.end() ? &found->options : nullptr;
  };
  for (SettingSpec& spec : specs) {
    spec = tie(spec, editor, options,
               [wire, key = spec.name.toStdString()](Document& document, const std::string& text) {
                 if (text.empty()) return document.clear_wire_option(wire.from, wire.to, key);
                 require_valid(key, text, [](const Setting& setting, engine::Diagnostics& faults) {
                   engine::FlatWire unused;
                   engine::apply_option(setting, unused, faults);
                 });
                 document.set_wire_option(wire.from, wire.to, key, text);
               });
  }
  return specs;
}

SettingSpecs stream_settings(Editor& editor, const Endpoint& output) {
  SettingSpecs specs{
      {"rate", QObject::tr("The nominal rate. The engine warns when the real one departs from it")},
      {"freshness",
       QObject::tr("How long after its timestamp a sample stays valid, as in 200 ms")}};
  const auto settings = [output](const engine::Written& written) -> const std::vector<Setting>* {
    const engine::WrittenComponent* component =
        engine::find_named(written.components, output.component);
    if (component == nullptr) return nullptr;
    const auto found =
        std::ranges::find(component->outputs, output.port, &engine::WrittenOutput::port);
    return found != component->outputs.end() ? &found->settings : nullptr;
  };
  for (SettingSpec& spec : specs) {
    spec.fallback = QObject::tr("as declared");
    spec =
        tie(spec, editor, settings,
            [output, key = spec.name.toStdString()](Document& document, const std::string& text) {
              if (text.empty()) return document.clear_output_setting(output, key);
              require_valid(key, text, [](const Setting& setting, engine::Diagnostics& faults) {
                engine::StreamSettings unused;
                engine::apply_option(setting, unused, faults);
              });
              document.set_output_setting(output, key, text);
            });
  }
  return specs;
}

}  // namespace tactus::studio
