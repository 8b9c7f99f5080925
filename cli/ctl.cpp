#include <fmt/format.h>

#include "cli/console.hpp"
#include "cli/json.hpp"
#include "cli/site.hpp"
#include "cli/summary.hpp"
#include "engine/remote/attached_run.hpp"
#include "engine/remote/local_socket.hpp"

namespace tactus::cli {
namespace {

/// `record FILE` and `record stop`. On this machine a file is relative to where it is typed.
void steer_recording(engine::Line& line, const std::vector<std::string>& words, bool remote) {
  if (words.size() != 2 || words[1] == "start") {
    throw UsageError("write it as 'record FILE', or 'record stop'");
  }
  if (words[1] != "stop") {
    const std::string file = remote ? words[1] : std::filesystem::absolute(words[1]).string();
    const engine::Status status = engine::control_recording(line, file);
    return tell("recording to " +
                (status.hosts.empty() ? file : "a file on each host, named after it"));
  }
  const engine::Status before = engine::control(line, {});
  if (before.recording.empty()) {
    throw Error(
        "'ctl record' is not recording; for a recorder of the run's own, use 'do record.stop'");
  }
  const engine::Status after = engine::control_recording(line, {});
  if (after.failures.size() > before.failures.size()) throw Error(after.failures.back());
  tell("recorded " + before.recording);
}

}  // namespace

ExitCode control_run(const ControlArguments& arguments, bool json) {
  const std::vector<std::string>& words = arguments.words;
  const std::string verb = words.empty() ? "status" : words[0];
  if (verb == "list") {
    for (const engine::LocalRun& run : engine::local_runs()) {
      print(fmt::format("{:>7}  {}\n", run.process, printable(run.name)));
    }
    return done;
  }
  const SiteArguments& where = arguments.site;
  const bool remote =
      !where.peers.empty() || !where.interface.empty() || !where.keys.empty() || where.domain;
  std::unique_ptr<engine::Line> line;
  if (remote) {
    engine::Site site = site_for(where);
    site.keys = keys_for(where);
    line = engine::open_remote_line(site,
                                    arguments.run.empty() ? engine::default_master : arguments.run);
  } else {
    line = engine::open_local_line(arguments.run);
  }

  if (verb == "status") {
    const engine::Status status = engine::control(*line, {});
    print(json ? report_json(status) : printable(status_text(status)) + '\n');
  } else if (verb == "record") {
    steer_recording(*line, words, remote);
  } else {
    engine::control(*line, fmt::to_string(fmt::join(words, " ")));
  }
  return done;
}

}  // namespace tactus::cli
