#pragma once

#include <set>

#include "engine/diagram/flat.hpp"

// Recording and replay for a diagram that was drawn without them.
namespace tactus::engine {

/// "/front/lidar/out"
std::string stream_name(const Endpoint& output);

/// Adds a `record.recorder` that takes every wired output. With a `host` it runs there, takes only
/// the outputs of that host, and is left out if there are none.
void add_recorder(FlatDiagram& diagram, const std::string& name, std::vector<Setting> settings,
                  const Location& at, const std::optional<std::string>& host = {});

/// A host's own recording: `file` with the name in the place of "{host}", or before its extension.
std::string file_of_host(const std::string& file, const std::string& host);

struct Replay {
  std::string file{};
  std::set<std::string> streams{};  ///< Those that the file holds.
  /// The components to replace. If none is named: those that are recorded, and get nothing from
  /// another one that is replaced.
  std::vector<std::string> components{};
  std::vector<Setting> settings{};  ///< For each player, beside its file and streams.
  Location at{};
};

/// Turns components into `record.player`s of their own outputs, and leaves out what only fed them.
/// Each keeps its name and place, so an offline run keeps its order. Returns their names.
std::vector<std::string> replace_by_players(FlatDiagram& diagram, const Replay& replay,
                                            Diagnostics& diagnostics);

}  // namespace tactus::engine
