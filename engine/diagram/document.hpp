#pragma once

#include <memory>
#include <set>
#include <span>

#include "engine/diagram/edit_error.hpp"
#include "engine/diagram/written.hpp"

namespace tactus::engine {

namespace yaml {
struct Change;
}

/// One diagram file: its text, and what that says. A copy is cheap, and is a snapshot for undo.
///
/// An edit changes only the lines that it must. It loses no comment, other than one at the end of
/// a line that it removes. It throws `EditError`, and changes nothing, if it names something that
/// is not there, would repeat a name, or the file's YAML is broken. Clearing what is not set does
/// nothing. Values are taken as written, so `${name}` is a parameter (see `escape_parameters`), and
/// are not checked: that is for `flatten`.
class Document {
public:
  /// Neither throws. After a fault the document is as complete as can be.
  static Document load(const std::filesystem::path& file, Diagnostics& faults);
  static Document parse(std::string text, std::filesystem::path file, Diagnostics& faults);
  /// With no components yet.
  static Document create(std::filesystem::path file);

  const std::filesystem::path& file() const { return file_; }
  /// In UTF-8, with the file's line ends.
  std::string text() const;
  /// Valid until the next edit.
  const Written& written() const;
  /// What `parse` would report for the text as it is now.
  const Diagnostics& faults() const;

  /// Replaces the file in one step, and makes it this document's file. Relative paths in the text
  /// stay as they are written. Throws `EditError`.
  void save(const std::filesystem::path& file);

  /// `name`, `description`, `packages`, `seed` or `clock`.
  void set_diagram_setting(const std::string& key, const Content& value);
  void clear_diagram_setting(const std::string& key);

  /// With no default, the parameter must be set by whoever uses the diagram.
  void set_parameter(const std::string& name, const std::optional<Content>& default_value);
  void remove_parameter(const std::string& name);

  void add_component(const std::string& name, const std::string& type);
  /// Its wires, exports and position, and its mentions in `clock` and `merge_with`, follow.
  void remove_component(const std::string& name);
  void remove_components(const std::set<std::string>& names);
  void rename_component(const std::string& name, const std::string& new_name);

  void set_property(const std::string& component, const std::string& name, const Content& value);
  void clear_property(const std::string& component, const std::string& name);

  /// `type`, `enabled`, `priority` and the like.
  void set_component_setting(const std::string& component, const std::string& key,
                             const std::string& value);
  void clear_component_setting(const std::string& component, const std::string& key);

  void set_output_setting(const Endpoint& output, const std::string& key, const Content& value);
  void clear_output_setting(const Endpoint& output, const std::string& key);

  /// Refuses an input that already has a wire.
  void connect(const Endpoint& from, const Endpoint& to);
  void disconnect(const Endpoint& from, const Endpoint& to);
  /// A wire takes the mapping form with its first option, and the arrow form without its last.
  void set_wire_option(const Endpoint& from, const Endpoint& to, const std::string& key,
                       const std::string& value);
  void clear_wire_option(const Endpoint& from, const Endpoint& to, const std::string& key);

  void set_position(const std::string& component, Position position);
  /// Each edit reads the text anew, so move many components with one call.
  void set_positions(const std::map<std::string, Position>& positions);

  void export_input(const std::string& name, const std::vector<Endpoint>& ports);
  void export_output(const std::string& name, const Endpoint& port);
  void unexport_input(const std::string& name);
  void unexport_output(const std::string& name);

  /// A diagram of those components alone, at those places, with the wires between them and the
  /// parameters that they use.
  Document excerpt(const std::map<std::string, Position>& places) const;
  /// Adds the components of `other`, each under the name that `names` has for it, their wires, and
  /// the parameters that are not here yet.
  void merge(const Document& other, const std::map<std::string, std::string>& names);

private:
  struct State;

  Document() = default;

  void require_component(const std::string& name) const;
  void require_free_name(const std::string& name) const;
  void require_port(const Endpoint& port) const;
  std::size_t index_of_wire(const Endpoint& from, const Endpoint& to) const;
  void apply(std::span<const yaml::Change> changes);
  void apply(const yaml::Change& change);

  std::filesystem::path file_;
  std::shared_ptr<const State> state_;
  bool has_crlf_ = false;
  bool has_byte_order_mark_ = false;
  bool was_read_ = true;  ///< Else the empty text is not the file's, and must not replace it.
};

/// On one line, as `parse_setting` reads it.
std::string to_text(const Content& content);

}  // namespace tactus::engine
