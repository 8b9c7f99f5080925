#pragma once

#include "engine/diagram/syntax.hpp"
#include "engine/diagram/written.hpp"
#include "engine/diagram/yaml/node.hpp"

namespace tactus::engine {

/// Takes YAML nodes for the shapes that a diagram is made of, and reports those that do not fit.
/// `what` names the node in messages.
class NodeReader {
public:
  NodeReader(const yaml::Source& source, std::filesystem::path base, Diagnostics& faults)
      : source_(source), base_(std::move(base)), faults_(faults) {}

  Location at(const yaml::Node& node) const { return source_.locate(node.span.begin); }
  /// Of `part`, a view into the node's text.
  Location at(const yaml::Node& node, std::string_view part) const;

  void error(const yaml::Node& node, std::string message) const;
  Diagnostics& faults() const { return faults_; }

  /// A mapping's entries without repeats. None for a value that was left out.
  std::vector<yaml::Entry> entries(const yaml::Node& node, std::string_view what) const;

  struct Field {
    std::string word;  ///< The known key that it is, or is likely meant to be; else empty.
    const yaml::Node& key;
    const yaml::Node& value;
  };

  /// The same for a mapping with keys of the format. Reports the misspelt ones.
  std::vector<Field> fields(const yaml::Node& node, std::string_view what, const Words& keys) const;
  /// Also reports, and leaves out, those that are unknown.
  std::vector<Field> known_fields(const yaml::Node& node, std::string_view what,
                                  const Words& keys) const;

  std::optional<Setting> setting(std::string name, const yaml::Node& key,
                                 const yaml::Node& value) const;
  std::optional<Endpoint> endpoint(const yaml::Node& node, std::string_view part) const;

private:
  std::optional<std::string> item(const yaml::Node& node, const yaml::Node& owner) const;
  std::optional<Content> content(const yaml::Node& key, const yaml::Node& value) const;
  void report_repeat(const yaml::Node& key, const yaml::Node& first) const;

  const yaml::Source& source_;
  std::filesystem::path base_;
  Diagnostics& faults_;
};

}  // namespace tactus::engine
