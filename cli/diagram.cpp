#include "cli/diagram.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "cli/console.hpp"
#include "cli/json.hpp"
#include "cli/summary.hpp"
#include "engine/check/checker.hpp"
#include "engine/diagram/flatten.hpp"
#include "engine/diagram/recording.hpp"
#include "engine/plugin/registry.hpp"

namespace tactus::cli {
namespace {

std::vector<engine::Override> parse_overrides(const std::vector<std::string>& settings) {
  std::vector<engine::Override> overrides;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos || equals == 0) {
      throw UsageError(fmt::format("--set {}: write it as NAME=VALUE or COMPONENT.PROPERTY=VALUE",
                                   text::quoted(setting)));
    }
    overrides.push_back(
        {std::string{text::trim(setting.substr(0, equals))}, setting.substr(equals + 1)});
  }
  return overrides;
}

/// Takes `--set NAME.PROPERTY=...` for a component that an option adds.
std::vector<engine::Setting> take_settings(std::vector<engine::Override>& overrides,
                                           const std::string& name) {
  std::vector<engine::Setting> settings;
  std::erase_if(overrides, [&](const engine::Override& given) {
    if (!given.key.starts_with(name + '.')) return false;
    settings.push_back(engine::parse_setting(given.key.substr(name.size() + 1), given.value,
                                             {"--set " + given.key}));
    return true;
  });
  return settings;
}

std::string unused_name(const engine::Document& document, std::string name) {
  while (engine::find_named(document.written().components, name) != nullptr) name += '_';
  return name;
}

void tell_other_settings(mcap::Reader& recording, const DiagramArguments& arguments) {
  std::string others;
  for (const mcap::RunCommand& command : mcap::read_run_notes(recording).commands) {
    if (command.time || !command.text.starts_with("set ") ||
        command.text.starts_with("set record."))
      continue;
    const std::string setting = command.text.substr(4);
    const auto sets_it = [key = setting.substr(0, setting.find('=') + 1)](
                             const std::string& given) { return given.starts_with(key); };
    if (std::ranges::none_of(arguments.settings, sets_it)) others += " --set " + setting;
  }
  if (!others.empty())
    tell(fmt::format("warning: {} was recorded with{}, which this run lacks", arguments.replay,
                     others));
}

void add_replay(engine::FlatDiagram& diagram, const DiagramArguments& arguments,
                std::vector<engine::Setting> settings, engine::Diagnostics& diagnostics) {
  engine::Replay replay{arguments.replay, {}, arguments.replace, std::move(settings), {"--replay"}};
  const auto reader = open_recording(arguments.replay);
  for (const mcap::Channel& channel : reader->channels()) replay.streams.insert(channel.topic);
  tell_other_settings(*reader, arguments);
  const std::vector<std::string> replaced =
      engine::replace_by_players(diagram, replay, diagnostics);
  if (!diagnostics.has_errors())
    tell(fmt::format("{} stands in for {}", arguments.replay, text::quoted_list(replaced)));
}

void add_record(engine::FlatDiagram& diagram, const std::string& file, bool overwrite,
                const std::string& name, std::vector<engine::Setting> settings,
                const std::optional<std::string>& host) {
  const engine::Location at{"--record"};
  const auto is_set = [&](const char* property) {
    return engine::find_named(settings, property) != nullptr;
  };
  const bool numbers_files = is_set("if_exists") || is_set("keep_last") || is_set("autostart");
  if (std::error_code absent;
      !overwrite && !numbers_files && std::filesystem::is_regular_file(file, absent)) {
    throw UsageError(file + " exists already; choose another name, or add --overwrite");
  }
  if (overwrite) settings.push_back({"if_exists", "overwrite", at, at});
  settings.push_back({"file", file, at, at});
  engine::add_recorder(diagram, name, std::move(settings), at, host);
}

/// One recorder; or with "{host}" in the file's name, one on each host.
void add_records(engine::FlatDiagram& diagram, const DiagramArguments& arguments,
                 const std::string& name, const std::vector<engine::Setting>& settings,
                 const std::string& master) {
  if (arguments.record.find("{host}") == std::string::npos) {
    return add_record(diagram, arguments.record, arguments.overwrite, name, settings, {});
  }
  std::set<std::string> hosts;
  for (engine::FlatComponent& component : diagram.components) {
    if (component.scheduling.host.empty()) component.scheduling.host = master;
    hosts.insert(component.scheduling.host);
  }
  for (const std::string& host : hosts) {
    std::string own = name;
    (own += '/') += host;
    add_record(diagram, engine::file_of_host(arguments.record, host), arguments.overwrite, own,
               settings, host);
  }
}

}  // namespace

engine::Plan load_diagram(const DiagramArguments& arguments, const LoadOptions& options,
                          engine::Diagnostics& diagnostics) {
  std::vector<engine::Override> overrides = parse_overrides(arguments.settings);
  const engine::Document document = engine::Document::load(arguments.file, diagnostics);
  const std::string recorder = unused_name(document, "record");
  std::vector<engine::Setting> record_settings;
  std::vector<engine::Setting> replay_settings;
  if (!arguments.record.empty()) record_settings = take_settings(overrides, recorder);
  if (!arguments.replay.empty())
    replay_settings = take_settings(overrides, unused_name(document, "replay"));

  engine::FlatDiagram diagram = engine::flatten(document, overrides, diagnostics);
  if (!arguments.replay.empty() && !diagnostics.has_errors())
    add_replay(diagram, arguments, std::move(replay_settings), diagnostics);
  if (!arguments.record.empty() && !diagnostics.has_errors())
    add_records(diagram, arguments, recorder, record_settings, options.master);
  diagram.seed = options.seed.value_or(diagram.seed);
  if (diagram.name.empty()) diagram.name = document.file().filename();
  if (options.flat != nullptr) *options.flat = diagram;
  return engine::check(diagram, engine::Registry::standard(), diagnostics, options.other_outputs);
}

void tell_diagnostics(const engine::Diagnostics& diagnostics) {
  for (const engine::Diagnostic& diagnostic : diagnostics.sorted()) tell(to_string(diagnostic));
}

ExitCode check_diagram(const DiagramArguments& arguments, bool json) {
  engine::Diagnostics diagnostics;
  const engine::Plan plan = load_diagram(arguments, {}, diagnostics);
  if (json) {
    print(check_json(plan, diagnostics));
  } else {
    tell_diagnostics(diagnostics);
    if (!diagnostics.has_errors()) {
      tell(fmt::format("{}: ok, {} and {}", arguments.file, counted(plan.nodes.size(), "component"),
                       counted(plan.wires.size(), "wire")));
    }
  }
  return diagnostics.has_errors() ? bad_usage : done;
}

}  // namespace tactus::cli
