#pragma once

#include <map>

#include "engine/diagram/budget.hpp"
#include "engine/diagram/syntax.hpp"

namespace tactus::engine {

enum class Side { input, output };

struct Exports {
  Words names{};
  std::map<std::string, std::vector<Endpoint>> ports{};
};

/// What a sub-diagram shows to the diagram that uses it, in names of the flat diagram.
struct Interface {
  Exports inputs{};
  Exports outputs{};
  std::string clock{};
};

/// The components of one use of a diagram, by the names that its file calls them.
class Scope {
public:
  /// `prefix` is the way to it, such as "front/".
  Scope(std::string prefix, Budget& budget, Diagnostics& faults)
      : prefix_(std::move(prefix)), budget_(budget), faults_(faults) {}

  const std::string& prefix() const { return prefix_; }

  void add_component(const std::string& name);
  void add_sub_diagram(const std::string& name, Interface interface);
  /// One that has been reported and left out. It has any port, which leads nowhere.
  void add_faulty(const std::string& name);

  /// The flat diagram's ports that a written one stands for. None after a fault.
  std::vector<Endpoint> resolve(const Endpoint& written, Side side);
  /// The same for an input that may be misspelt, with no report.
  std::vector<Endpoint> guess_inputs(const Endpoint& written);
  /// The flat name of the component that `clock:` means, or "".
  std::string resolve_clock(const std::string& name, const Location& at);

private:
  struct Member {
    bool faulty = false;
    std::optional<Interface> interface{};
  };

  void add(const std::string& name, Member member);
  const Member* find(const std::string& name, const Location& at);

  std::vector<Endpoint> placed(std::vector<Endpoint> ports, const Location& at);

  std::string prefix_;
  Budget& budget_;
  Diagnostics& faults_;
  Words names_;
  std::map<std::string, Member> members_;
};

}  // namespace tactus::engine
