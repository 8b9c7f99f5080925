#pragma once

#include "components.hpp"
#include "dbc.hpp"

namespace tactus::can {

/// A component that works from a DBC file.
class DbcUser : public Component {
public:
  InputPath dbc{this, "dbc", "The DBC file that describes the messages"};
  Choice<Protocol> protocol{
      this,
      "protocol",
      {"auto", "j1939", "plain"},
      "With j1939, extended ids match by PGN, and 'not available' is not a number. Choose it if "
      "the DBC is for J1939 and does not say so",
      {.fixed = true}};
  Counter faulty_lines{this, "faulty_lines", "Lines of the DBC that were left out"};

  void start() override;

protected:
  /// Reads the file, and warns of its faulty lines.
  void load();
  const Database& database() const { return loaded_.database; }

private:
  Dbc loaded_;
};

/// For a port: what the DBC says of a signal.
std::string help_for(const Signal& signal);

}  // namespace tactus::can
