#include "engine/diagram/recording.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/diagram/digraph.hpp"
#include "engine/diagram/syntax.hpp"

namespace tactus::engine {
namespace {

class Replacer {
public:
  Replacer(FlatDiagram& diagram, const Replay& replay, Diagnostics& diagnostics)
      : diagram_(diagram),
        replay_(replay),
        diagnostics_(diagnostics),
        feeds_(diagram.components.size()),
        feeds_from_file_(feeds_.size()),
        replaced_(feeds_.size()),
        left_out_(feeds_.size()) {
    for (const FlatComponent& component : diagram.components) {
      index_[component.name] = names_.size();
      names_.push_back(component.name);
    }
    for (const FlatWire& wire : diagram.wires) {
      const std::size_t from = index_of(wire.from);
      feeds_[from].push_back(index_of(wire.to));
      if (recorded(wire.from) && diagram.components[from].enabled)
        feeds_from_file_[from].push_back(index_of(wire.to));
    }
  }

  std::vector<std::string> run() {
    if (replay_.components.empty()) choose_upstream();
    for (const std::string& name : replay_.components) choose(name);
    leave_out_feeders();
    std::erase_if(diagram_.wires, [this](const FlatWire& wire) { return !keep(wire); });

    std::vector<std::string> chosen;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (!replaced_[i]) continue;
      make_player(diagram_.components[i]);
      chosen.push_back(names_[i]);
    }
    if (replay_.components.empty() && !chosen.empty()) point_out_other_sources();
    forget_mentions();
    std::erase_if(diagram_.components, [this](const FlatComponent& component) {
      return left_out_[index_.at(component.name)];
    });
    return chosen;
  }

private:
  std::size_t index_of(const Endpoint& port) const { return index_.at(port.component); }
  bool recorded(const Endpoint& output) const {
    return replay_.streams.contains(stream_name(output));
  }
  bool gone(const std::string& name) const {
    const auto found = index_.find(name);
    return found != index_.end() && (replaced_[found->second] || left_out_[found->second]);
  }

  /// Each comes after all that it leads to. In a loop, the one written first comes last.
  std::vector<std::size_t> downstream_first() const {
    std::vector<std::size_t> all(names_.size());
    std::iota(all.begin(), all.end(), 0);
    return finishing_order(feeds_, all);
  }

  void choose_upstream() {
    std::vector<bool> fed(names_.size());
    const std::vector<std::size_t> order = downstream_first();
    for (const std::size_t node : std::views::reverse(order)) {
      if (fed[node] || feeds_from_file_[node].empty()) continue;
      replaced_[node] = fed[node] = true;
      for (const std::size_t next : feeds_from_file_[node]) explore(feeds_, next, fed);
    }
    if (std::ranges::count(replaced_, true) != 0) return;
    diagnostics_.error(
        replay_.at,
        fmt::format("{} has no stream that is named /COMPONENT/OUTPUT after a wire of this "
                    "diagram; to play other recordings, add a record.player",
                    replay_.file));
  }

  /// A sub-diagram stands for those of its components that feed the rest.
  void choose(const std::string& name) {
    const auto inside = [&](const std::string& other) {
      return other == name || other.starts_with(name + '/');
    };
    if (std::ranges::none_of(names_, inside)) {
      return diagnostics_.error(
          replay_.at, "there is no component " + text::quoted(name) + offer(name, names_));
    }
    bool found = false;
    for (const FlatWire& wire : diagram_.wires) {
      if (inside(wire.from.component) && !inside(wire.to.component) && recorded(wire.from))
        replaced_[index_of(wire.from)] = found = true;
    }
    if (!found)
      diagnostics_.error(replay_.at, fmt::format("{} holds no wired output of {}", replay_.file,
                                                 text::quoted(name)));
  }

  void leave_out_feeders() {
    const auto unused = [this](std::size_t node) { return replaced_[node] || left_out_[node]; };
    for (const std::size_t node : downstream_first()) {
      left_out_[node] =
          !replaced_[node] && !feeds_[node].empty() && std::ranges::all_of(feeds_[node], unused);
    }
  }

  bool keep(const FlatWire& wire) {
    if (gone(wire.to.component)) return false;
    if (!replaced_[index_of(wire.from)]) return true;
    if (recorded(wire.from)) {
      played_[wire.from.component].insert(wire.from.port);
      return true;
    }
    diagnostics_.warning(wire.at,
                         fmt::format("{} has no stream {}, so {} gets nothing", replay_.file,
                                     stream_name(wire.from), wire.to.text()));
    diagram_.excused_inputs.push_back(wire.to);
    return false;
  }

  void make_player(FlatComponent& component) {
    const std::set<std::string>& ports = played_[component.name];
    Mapping streams;
    for (const std::string& port : ports)
      streams.emplace_back(port, stream_name({component.name, port}));
    component.type = "record.player";
    component.scheduling = {};
    const std::vector<Setting> own = std::exchange(component.settings, replay_.settings);
    for (const Setting& setting : own) {
      if (setting.name_at.line != 0) continue;  // Else it is from the command line.
      diagnostics_.warning(setting.name_at,
                           fmt::format("has no effect, since the recording stands in for '{}'; its "
                                       "player is set as in --set replay.start=10s",
                                       component.name));
    }
    component.settings.push_back({"file", replay_.file, replay_.at, replay_.at});
    component.settings.push_back({"streams", streams, replay_.at, replay_.at});
    // What is in the file has been subsampled once already.
    std::erase_if(component.streams,
                  [&](const StreamSettings& stream) { return !ports.contains(stream.output); });
    for (StreamSettings& stream : component.streams) stream.subsampling = 1;
  }

  void point_out_other_sources() {
    std::vector<bool> has_input(names_.size());
    for (const FlatWire& wire : diagram_.wires) has_input[index_of(wire.to)] = true;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const FlatComponent& component = diagram_.components[i];
      if (has_input[i] || feeds_[i].empty() || gone(names_[i]) || !component.enabled) continue;
      diagnostics_.warning(component.at, fmt::format("{} has nothing of '{}', which runs as it is",
                                                     replay_.file, component.name));
    }
  }

  void forget_mentions() {
    const auto is_gone = [this](const Endpoint& port) { return gone(port.component); };
    std::erase_if(diagram_.exported_inputs, is_gone);
    std::erase_if(diagram_.exported_outputs, is_gone);
    // The recording's times are those of the clock that was supplied then.
    diagram_.clock.clear();
  }

  FlatDiagram& diagram_;
  const Replay& replay_;
  Diagnostics& diagnostics_;
  Words names_;
  std::map<std::string, std::size_t> index_;
  Digraph feeds_;
  Digraph feeds_from_file_;
  std::vector<bool> replaced_;
  std::vector<bool> left_out_;
  std::map<std::string, std::set<std::string>> played_;
};

}  // namespace

std::string stream_name(const Endpoint& output) {
  return '/' + output.component + '/' + output.port;
}

void add_recorder(FlatDiagram& diagram, const std::string& name, std::vector<Setting> settings,
                  const Location& at, const std::optional<std::string>& host) {
  std::set<std::string> left_out;
  for (const FlatComponent& component : diagram.components) {
    if (!component.enabled || (host && component.scheduling.host != host))
      left_out.insert(component.name);
  }
  std::set<std::string> taken;
  for (const FlatWire& wire : std::vector{diagram.wires}) {
    if (left_out.contains(wire.from.component) || !taken.insert(wire.from.text()).second) continue;
    diagram.wires.push_back({wire.from, {name, "in" + std::to_string(taken.size()), at}, at});
  }
  if (host && taken.empty()) return;
  settings.push_back({"inputs", std::to_string(std::max<std::size_t>(taken.size(), 1)), at, at});
  diagram.components.push_back(
      {name, "record.recorder", at, at, true, std::move(settings), {.host = host.value_or("")}});
}

std::string file_of_host(const std::string& file, const std::string& host) {
  constexpr std::string_view mark = "{host}";
  if (const std::size_t at = file.find(mark); at != std::string::npos) {
    return std::string{file}.replace(at, mark.size(), host);
  }
  const std::string extension = std::filesystem::path{file}.extension();
  return file.substr(0, file.size() - extension.size()) + '-' + host + extension;
}

std::vector<std::string> replace_by_players(FlatDiagram& diagram, const Replay& replay,
                                            Diagnostics& diagnostics) {
  return Replacer{diagram, replay, diagnostics}.run();
}

}  // namespace tactus::engine
