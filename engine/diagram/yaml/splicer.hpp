#pragma once

#include "engine/diagram/yaml/change.hpp"
#include "engine/diagram/yaml/parse.hpp"

namespace tactus::engine::yaml {

/// Collects the replacements of text that carry out changes in place. It knows the usual layouts
/// only, so its result must be read back to see whether it means what it should.
class Splicer {
public:
  explicit Splicer(const Tree& tree);

  /// False if the change has no place of its own in the text, as within an alias.
  bool add(const Change& change);
  /// Nothing if two changes got in each other's way.
  std::optional<std::string> text();

private:
  struct Splice {
    Span span;
    std::string text;
  };

  bool add_at(const Change& change, const Node& parent, std::span<const Step> rest);
  void replace_value(const Node& parent, std::size_t index, const Node& value);
  bool insert(const Node& parent, std::size_t index, const Node& more);
  void insert_in_flow(const Node& parent, std::size_t previous, const Node& more);
  bool erase(const Node& parent, std::size_t index);
  void erase_lines(Span span);
  void write_out_aliases(const Node& node, bool in_flow);
  void replace(Span span, std::string text);

  std::string indent_at(std::size_t offset) const;
  bool starts_line(std::size_t offset) const;
  std::string_view rest_of_line(std::size_t offset) const;
  std::size_t end_of_block(Span entry) const;

  const Tree& tree_;
  const Source& source_;
  std::string unit_ = "  ";  ///< The file's step of indentation.
  std::vector<Splice> splices_;
  std::vector<Span> changed_;  ///< Values that an alias must no longer follow.
  std::vector<Span> removed_;
};

/// The whole file written anew from `root`, with all the comments of `tree` at its top.
std::string rewritten(const Tree& tree, const Node& root);

}  // namespace tactus::engine::yaml
