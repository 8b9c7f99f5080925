#pragma once

#include "engine/diagram/flatten.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace test {

using Lines = std::vector<std::string>;

struct Flattened {
  tactus::engine::FlatDiagram flat;
  Lines faults;

  /// The only fault. Fails the test if there are more or none.
  std::string fault() const;
  const tactus::engine::FlatComponent& component(const std::string& name) const;
  const tactus::engine::Setting& setting(const std::string& owner, const std::string& name) const;
  std::string value(const std::string& owner, const std::string& name) const;
  Lines wires() const;
  Lines excused() const;
};

using Overrides = std::vector<tactus::engine::Override>;

/// As the file d.yaml.
Flattened flatten_text(const std::string& text, const Overrides& overrides = {});
Flattened flatten_file(const std::string& file, const Overrides& overrides = {});

/// Fails the test if the text has a fault.
tactus::engine::Document parsed(const std::string& text);

/// `text`, `[a|b]` or `{k=v|l=w}`.
std::string show(const tactus::engine::Content& content);
/// All that a file says, one fact a line, in an order that does not depend on the file's.
Lines facts(const tactus::engine::Written& written);

std::string replaced(std::string text, const std::string& part, const std::string& by);
std::string repeated(const std::string& part, std::size_t times);

}  // namespace test
