#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace tactus::cli {
namespace {

constexpr const char* overview = R"(Examples:
  tactus run diagrams/demo.yaml
  tactus describe core.signal
  tactus new my_filters

'tactus COMMAND --help' tells more. Packages are found beside the program, on
TACTUS_PATH, and under a diagram's 'packages:'.
Exit codes: 0 done, 1 the run failed, 2 bad usage or diagram.)";

constexpr const char* run_footer =
    R"(Times take a unit, as in 500ms, 10s or 2min; a bare number is in seconds.

Commands for --at:
  set COMPONENT.PROPERTY=VALUE   change a property
  do COMPONENT.ACTION            fire an action
  halt | block | resume PORT     drop, hold back or let pass a stream's samples
  pause | play | speed X         set the pace
  step [N]                       pause, and play N samples; negative goes back
  seek TIME                      jump to TIME after the start, and reset all
  seek exact TIME                offline: run again from the start to TIME
  stop

Examples:
  tactus run diagrams/drive.yaml --offline --set drive=logs/monday --set out=result
  tactus run filter.yaml --duration 10s --at "5s: set gain.gain=2" --report run.json

Ctrl-C or SIGTERM ends the sources and drains the rest; a second one quits at once.
SIGUSR1 prints what each component is doing or waiting for.)";

void add_diagram_options(CLI::App& command, DiagramArguments& arguments) {
  command.add_option("DIAGRAM", arguments.file, "The diagram's YAML file")
      ->required()
      ->type_name("");
  command
      .add_option("--set", arguments.settings,
                  "Set a parameter, or COMPONENT.PROPERTY; may be repeated")
      ->type_name("K=V")
      ->allow_extra_args(false);
}

void add_run_options(CLI::App& command, RunArguments& arguments) {
  add_diagram_options(command, arguments.diagram);
  command.add_flag("--offline", arguments.offline,
                   "In virtual time: as fast as can be, and the same each time");
  command.add_option("--speed", arguments.speed, "Pace of a live run; 2 is twice real time")
      ->type_name("X");
  command
      .add_option("--duration", arguments.duration, "Stop after this time on the diagram's clock")
      ->type_name("T");
  command.add_flag("--loop", arguments.loop, "Start over when the data ends");
  command.add_option("--at", arguments.commands, "Carry out a command at a time; may be repeated")
      ->type_name("'T: COMMAND'")
      ->allow_extra_args(false);
  command.add_option("--seed", arguments.seed, "For all random numbers, in place of the diagram's")
      ->type_name("N");
  command
      .add_option("--stop-timeout", arguments.stop_timeout,
                  "How long a component may take to stop (5s)")
      ->type_name("T");
  command.add_option("--report", arguments.report, "Write each wire's ledger and more, as JSON")
      ->type_name("FILE");
  command.footer(run_footer);
}

/// CLI11 would only say that a subcommand is required.
void require_known_command(CLI::App& app, const std::string& word) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  if (word.starts_with('-') || std::ranges::count(names, word) != 0) return;
  const bool is_diagram = word.ends_with(".yaml") || word.ends_with(".yml");
  const std::string hint =
      is_diagram ? "; did you mean 'tactus run " + word + "'?" : text::did_you_mean(word, names);
  throw UsageError("unknown command " + text::quoted(word) +
                   (hint.empty() ? "; see 'tactus --help'" : hint));
}

int dispatch(int argc, char** argv) {
  CLI::App app{"Tactus runs diagrams of sensor, fusion and display components.", "tactus"};
  app.set_version_flag("--version", "tactus " TACTUS_VERSION);
  app.require_subcommand(1);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");

  RunArguments run_arguments;
  DiagramArguments check_arguments;
  std::string name;
  bool json = false;
  CLI::App* run = app.add_subcommand("run", "Run a diagram");
  add_run_options(*run, run_arguments);
  CLI::App* check =
      app.add_subcommand("check", "Report all faults of a diagram, without running it");
  add_diagram_options(*check, check_arguments);
  CLI::App* list = app.add_subcommand("list", "List the components and sample types");
  CLI::App* about = app.add_subcommand("describe", "Show a component's ports and properties");
  about->add_option("TYPE", name, "A component (core.gain), a sample type (imu) or a diagram file")
      ->required()
      ->type_name("");
  CLI::App* create = app.add_subcommand("new", "Start a package of your own components");
  create->add_option("NAME", name, "The package's name, and its new folder")
      ->required()
      ->type_name("");
  for (CLI::App* command : {check, list, about})
    command->add_flag("--json", json, "Write JSON to standard output");
  app.footer(overview);

  if (argc == 1) {
    std::cerr << app.help();
    return bad_usage;
  }
  require_known_command(app, argv[1]);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {  // --help or --version
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    const auto commands = app.get_subcommands();
    throw UsageError(std::string{error.what()} + "; see 'tactus " +
                     (commands.empty() ? "" : commands[0]->get_name() + ' ') + "--help'");
  }
  if (run->parsed()) return run_diagram(run_arguments);
  if (check->parsed()) return check_diagram(check_arguments, json);
  if (list->parsed()) return list_components(json);
  return about->parsed() ? describe(name, json) : new_package(name);
}

}  // namespace
}  // namespace tactus::cli

int main(int argc, char** argv) {
  using namespace tactus::cli;
  try {
    const int code = dispatch(argc, argv);
    flush_output();
    return code;
  } catch (const UsageError& error) {
    tell_error(error.what());
    return bad_usage;
  } catch (const std::bad_alloc&) {
    tell_error("out of memory");
  } catch (const std::exception& error) {
    tell_error(error.what());
  }
  return run_failed;
}
