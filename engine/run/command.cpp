#include "engine/run/command.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>
#include <tactus/text/time.hpp>

#include "engine/check/passes.hpp"
#include "engine/check/values.hpp"
#include "engine/diagram/flatten.hpp"

namespace tactus::engine {
namespace {

struct Member {
  std::size_t node;
  std::string name;
};

Member parse_member(const Plan& plan, std::string_view text, const char* what) {
  const std::size_t dot = text.find('.');
  if (dot == std::string_view::npos)
    throw Error(fmt::format("{} is not COMPONENT.{}", text::quoted(text), what));
  const std::string_view component = text.substr(0, dot);
  if (const auto node = plan.find_node(component))
    return {*node, std::string{text.substr(dot + 1)}};
  std::vector<std::string> names;
  names.reserve(plan.nodes.size());
  for (const PlannedNode& node : plan.nodes) names.push_back(node.spec.name);
  throw Error("there is no component " + text::quoted(component) +
              text::did_you_mean(component, names));
}

template <class Specs>
std::size_t index_in(const Specs& specs, const Plan& plan, const Member& member, const char* what) {
  if (const auto index = index_named(specs, member.name)) return *index;
  throw Error(fmt::format("'{}' has no {} {}{}", plan.nodes[member.node].spec.name, what,
                          text::quoted(member.name), offer(member.name, names_of(specs))));
}

SetProperty parse_set(const Plan& plan, std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) throw Error("write it as: set COMPONENT.PROPERTY=VALUE");
  const std::string_view key = text::trim(text.substr(0, equals));
  const Member member = parse_member(plan, key, "PROPERTY");
  const std::vector<PropertySpec>& properties = plan.nodes[member.node].description().properties;
  const std::size_t index = index_in(properties, plan, member, "property");
  // A new output path would get past the check that it replaces no input.
  if (properties[index].options.fixed || properties[index].output_path) {
    throw Error(fmt::format("{} cannot change while running", key));
  }
  try {
    const Setting setting = parse_setting(member.name, text::trim(text.substr(equals + 1)), {});
    return {member.node, index, parse_value(properties[index], setting)};
  } catch (const std::runtime_error& error) {
    throw Error(fmt::format("{}: {}", key, error.what()));
  }
}

RunAction parse_action(const Plan& plan, std::string_view text) {
  const Member member = parse_member(plan, text, "ACTION");
  return {member.node,
          index_in(plan.nodes[member.node].description().actions, plan, member, "action")};
}

SetFlow parse_flow(const Plan& plan, std::string_view port, Flow flow) {
  SetFlow command{{}, flow};
  std::vector<std::string> ports;
  for (std::size_t i = 0; i < plan.wires.size(); ++i) {
    for (const Endpoint& end : {plan.wires[i].spec.from, plan.wires[i].spec.to}) {
      if (ports.emplace_back(end.text()) == port) command.wires.push_back(i);
    }
  }
  if (command.wires.empty())
    throw Error("no wire starts or ends at " + text::quoted(port) +
                text::did_you_mean(port, ports));
  return command;
}

Seek parse_seek(const Plan& plan, std::string_view text) {
  if (plan.clock) throw Error("cannot seek: a component supplies the clock");
  const Duration offset = text::parse_duration(text);
  if (offset < Duration::zero()) throw Error("cannot seek to before the start");
  return {offset};
}

}  // namespace

Command parse_command(const Plan& plan, std::string_view text) {
  text = text::trim(text);
  const std::string verb = text::lower(text.substr(0, text.find(' ')));
  const std::string_view rest = text::trim(text.substr(verb.size()));
  if (verb == "set") return parse_set(plan, rest);
  if (verb == "do") return parse_action(plan, rest);
  if (verb == "halt") return parse_flow(plan, rest, Flow::halted);
  if (verb == "block") return parse_flow(plan, rest, Flow::blocked);
  if (verb == "resume") return parse_flow(plan, rest, Flow::open);
  if (verb == "seek") return parse_seek(plan, rest);
  if (verb == "stop" && rest.empty()) return Stop{};
  throw Error(text::quoted(text) +
              " is no command; there are set, do, halt, block, resume, seek and stop");
}

}  // namespace tactus::engine
