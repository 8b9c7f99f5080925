#pragma once

#include "engine/check/plan.hpp"
#include "engine/diagram/document.hpp"

namespace tactus::studio {

using engine::Endpoint;
using engine::Position;

struct PortInfo {
  std::string name{};
  std::string type_text{};
  std::string help{};
  TypePtr type{};                           ///< What it carries, if that is known.
  const engine::InputSpec* spec = nullptr;  ///< For an input, if its component is known.
  bool missing = false;                     ///< A wire names it, but the component has none.
  std::string exported_as{};                ///< If it is a port of the diagram itself.
};

struct ComponentInfo {
  enum class Kind : std::uint8_t { plain, sub_diagram, note, placeholder };

  std::string name{};
  std::string type{};
  std::string help{};
  Kind kind = Kind::plain;
  std::filesystem::path file{};  ///< Of a sub-diagram.
  std::string note{};
  std::string host{};
  bool enabled = true;
  std::vector<PortInfo> inputs{};
  std::vector<PortInfo> outputs{};
  /// For a sub-diagram its parameters, and for a placeholder what the file sets; both as text.
  std::vector<engine::PropertySpec> properties{};
  std::vector<engine::ActionSpec> actions{};
};

struct WireInfo {
  Endpoint from{};
  Endpoint to{};
  std::vector<std::string> readers{};  ///< The inputs that it comes to, inside sub-diagrams too.

  std::string key() const { return from.text() + " -> " + to.text(); }
};

struct Fault {
  engine::Diagnostic diagnostic;
  std::string place;  ///< A component's name, a wire's key, or empty.
};

/// What the studio shows of one diagram file: what it says, and what the checker makes of that.
/// It holds every component and wire of the file, however faulty.
class Picture {
public:
  Picture(const engine::Document& document, const std::shared_ptr<engine::Registry>& registry);
  Picture(const Picture&) = delete;
  Picture& operator=(const Picture&) = delete;
  ~Picture() = default;

  const std::vector<ComponentInfo>& components() const { return components_; }
  const std::vector<WireInfo>& wires() const { return wires_; }
  const std::vector<Fault>& faults() const { return faults_; }
  const engine::Plan& plan() const { return plan_; }

  // Null if there is none.
  const ComponentInfo* component(const std::string& name) const;
  const WireInfo* wire(const std::string& key) const;
  const PortInfo* output(const Endpoint& port) const;
  const PortInfo* input(const Endpoint& port) const;

  /// Why a wire cannot be drawn, as far as the two ports show; empty if it can.
  std::string refusal(const Endpoint& from, const Endpoint& to) const;

private:
  ComponentInfo describe(const engine::WrittenComponent& written, const engine::Document& document);
  void describe_sub_diagram(ComponentInfo& info) const;
  const engine::Description* description_of(const std::string& flat_name) const;
  void add_wire(const engine::WrittenWire& written);
  void mark_exports(const std::vector<engine::WrittenExport>& exports,
                    std::vector<PortInfo> ComponentInfo::* side);
  void place_faults(const engine::Diagnostics& diagnostics, const engine::Document& document);

  engine::Plan plan_;
  std::vector<std::unique_ptr<engine::Instance>> probes_;
  std::map<std::string, std::size_t> flat_index_;
  std::map<std::string, std::size_t> index_;
  std::vector<ComponentInfo> components_;
  std::vector<WireInfo> wires_;
  std::vector<Fault> faults_;
};

/// The value of each property of a checked component. One that is faulty has its default.
std::map<std::string, Value> values_of(const engine::PlannedNode& node);

}  // namespace tactus::studio
