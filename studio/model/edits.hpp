#pragma once

#include "studio/model/editor.hpp"
#include "studio/model/paths.hpp"

// What a user can do on the canvas. Each is one step of the editor's history; one that is refused
// changes nothing, and returns nothing.
namespace tactus::studio {

using Names = std::set<std::string>;

/// Lists a library, a script or a folder under `packages`.
void add_package(Editor& editor, const std::filesystem::path& path);
/// `type` is from the registry. Returns the new component's name.
std::string add_component(Editor& editor, const std::string& type, Position at);
/// A player for a recording, a reader for a CSV file, or a sub-diagram.
std::string add_file(Editor& editor, const std::filesystem::path& file, Position at);
bool is_recording(const std::filesystem::path& file);

/// Refuses a wire that the checker would. It takes the place of the wire `instead_of`, if any.
bool add_wire(Editor& editor, const Endpoint& from, const Endpoint& to,
              const std::string& instead_of = {});
void move_components(Editor& editor, const Positions& positions, const QString& label);
/// `places` are names of components and keys of wires.
void remove_places(Editor& editor, const Names& places);
bool rename_component(Editor& editor, const std::string& name, const std::string& new_name);
/// Disables them all, or if they all are, enables them.
void toggle_enabled(Editor& editor, const Names& components);

/// As a diagram file.
std::string copy_components(const Editor& editor, const Names& components);
/// With its upper left corner at `at`. Its relative paths start from `folder`.
Names paste_components(Editor& editor, std::string text, const std::filesystem::path& folder,
                       Position at);

/// Moves them to a new file `NAME.yaml` beside the diagram, and puts that in their place.
bool group_components(Editor& editor, const Names& components, const std::string& name);

/// `base`, or with the first number that makes it new.
std::string unused_name(std::string base, const std::function<bool(const std::string&)>& is_used);

}  // namespace tactus::studio
