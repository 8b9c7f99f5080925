#include "engine/diagram/scope.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

namespace tactus::engine {

void Scope::add_component(const std::string& name) { add(name, {}); }

void Scope::add_sub_diagram(const std::string& name, Interface interface) {
  add(name, {.interface = std::move(interface)});
}

void Scope::add_faulty(const std::string& name) { add(name, {.faulty = true}); }

void Scope::add(const std::string& name, Member member) {
  names_.push_back(name);
  members_[name] = std::move(member);
}

const Scope::Member* Scope::find(const std::string& name, const Location& at) {
  if (const auto found = members_.find(name); found != members_.end()) {
    return found->second.faulty ? nullptr : &found->second;
  }
  const auto outer = members_.find(name.substr(0, name.find('/')));
  if (outer != members_.end() && outer->second.faulty) return nullptr;
  const bool is_inside = outer != members_.end() && outer->second.interface;
  faults_.error(at, is_inside
                        ? text::quoted(name) +
                              " is inside a sub-diagram; name it there, under 'inputs:', "
                              "'outputs:' or 'clock:'"
                        : "unknown component " + text::quoted(name) + budget_.offer(name, names_));
  return nullptr;
}

std::vector<Endpoint> Scope::placed(std::vector<Endpoint> ports, const Location& at) {
  for (const Endpoint& port : ports) budget_.spend(port.component.size() + port.port.size(), at);
  return ports;
}

std::vector<Endpoint> Scope::resolve(const Endpoint& written, Side side) {
  budget_.spend(0, written.at);
  const Member* member = find(written.component, written.at);
  if (member == nullptr) return {};
  if (!member->interface) {
    return placed({{prefix_ + written.component, written.port, written.at}}, written.at);
  }
  const bool is_input = side == Side::input;
  const Exports& exports = is_input ? member->interface->inputs : member->interface->outputs;
  if (const auto found = exports.ports.find(written.port); found != exports.ports.end()) {
    return placed(found->second, written.at);
  }
  faults_.error(written.at, fmt::format("the sub-diagram {} exports no {} {}{}",
                                        text::quoted(written.component),
                                        is_input ? "input" : "output", text::quoted(written.port),
                                        budget_.offer(written.port, exports.names)));
  return {};
}

std::vector<Endpoint> Scope::guess_inputs(const Endpoint& written) {
  budget_.spend(0, written.at);
  auto member = members_.find(written.component);
  if (member == members_.end()) {
    member = members_.find(budget_.likely_meant(written.component, names_));
  }
  if (member == members_.end() || member->second.faulty) return {};
  if (!member->second.interface) {
    return placed({{prefix_ + member->first, written.port, written.at}}, written.at);
  }
  const auto& [names, ports] = member->second.interface->inputs;
  auto port = ports.size() == 1 ? ports.begin() : ports.find(written.port);
  if (port == ports.end()) {
    port = ports.find(budget_.likely_meant(written.port, names));
  }
  return port != ports.end() ? placed(port->second, written.at) : std::vector<Endpoint>{};
}

std::string Scope::resolve_clock(const std::string& name, const Location& at) {
  const Member* member = find(name, at);
  if (member == nullptr) return {};
  if (!member->interface) return prefix_ + name;
  if (member->interface->clock.empty()) {
    faults_.error(at, "the sub-diagram " + text::quoted(name) + " names no 'clock:' of its own");
  }
  return member->interface->clock;
}

}  // namespace tactus::engine
