#include "engine/remote/wire_format.hpp"

#include <bit>

#include <tactus/text/strings.hpp>

using nlohmann::json;

/// As its index and its value.
template <class... Kinds>
struct nlohmann::adl_serializer<std::variant<Kinds...>> {
  using Variant = std::variant<Kinds...>;

  static void to_json(json& out, const Variant& value) {
    out = json::array(
        {value.index(), std::visit([](const auto& held) { return json(held); }, value)});
  }
  static void from_json(const json& in, Variant& value) {
    using Read = Variant (*)(const json&);
    constexpr std::array<Read, sizeof...(Kinds)> readers{
        [](const json& held) { return Variant{std::in_place_type<Kinds>, held.get<Kinds>()}; }...};
    value = readers.at(in.at(0).get<std::size_t>())(in.at(1));
  }
};

namespace tactus {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Field, name, kind, offset, unit, count, type)
}

void nlohmann::adl_serializer<tactus::TypePtr>::to_json(json& out, const tactus::TypePtr& type) {
  if (!type) return;
  const tactus::Field* elements = type->elements();
  out = {{"name", type->name()},
         {"size", type->size()},
         {"fields", type->fields()},
         {"elements", elements != nullptr ? json(*elements) : json()}};
}

void nlohmann::adl_serializer<tactus::TypePtr>::from_json(const json& in, tactus::TypePtr& type) {
  if (in.is_null()) return type.reset();
  constexpr std::uint32_t largest = 1U << 30;
  const auto size = in.at("size").get<std::uint32_t>();
  if (size > largest) throw std::length_error("a type is too large");
  type = std::make_shared<tactus::Type>(in.at("name").get<std::string>(), size,
                                        in.at("fields").get<std::vector<tactus::Field>>(),
                                        in.at("elements").get<std::optional<tactus::Field>>());
}

void nlohmann::adl_serializer<tactus::RunView::File>::to_json(json& out,
                                                              const tactus::RunView::File& file) {
  out = {{"path", file.path}, {"text", file.text}};
}

void nlohmann::adl_serializer<tactus::RunView::File>::from_json(const json& in,
                                                                tactus::RunView::File& file) {
  file = {in.at("path").get<std::string>(), in.at("text").get<std::string>()};
}

namespace tactus::engine {

// Those that the header declares cannot be inline.
#define TACTUS_JSON(Type, ...)                                                                     \
  void to_json(json& nlohmann_json_j, const Type& nlohmann_json_t) {                               \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(NLOHMANN_JSON_TO, __VA_ARGS__))                       \
  }                                                                                                \
  void from_json(const json& nlohmann_json_j, Type& nlohmann_json_t) { /* NOLINT(*-parentheses) */ \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(NLOHMANN_JSON_FROM, __VA_ARGS__))                     \
  }

TACTUS_JSON(Ledger, produced, delivered, drops, pending, repeated)
TACTUS_JSON(Percentiles, p50, p99, max)
TACTUS_JSON(CounterStatus, name, value, loss)
TACTUS_JSON(ComponentStatus, name, type, state, why, calls, errors, restarts, deadline,
            deadline_misses, busy, longest_call, counters, has_inputs, host)
TACTUS_JSON(WireStatus, from, to, reader, feedback, buffer, ledger, rate, latency)
TACTUS_JSON(HostStatus, name, state, clock_bound, clock_drift, clock_exchanges, restarts,
            bad_messages)
TACTUS_JSON(Status, name, offline, paused, stopping, now, elapsed, position, progress, failures,
            components, wires, hosts, recording, bad_messages)
TACTUS_JSON(Message, severity, subject, text)

TACTUS_JSON(Location, file, line, column)
TACTUS_JSON(Setting, name, value, name_at, value_at, base)
TACTUS_JSON(Scheduling, priority, cpu, deadline, on_error, thread, host)
TACTUS_JSON(Endpoint, component, port, at)
TACTUS_JSON(StreamSettings, output, at, buffer, subsampling, rate, sample_size, freshness, cached,
            compression, encrypted)
TACTUS_JSON(FlatComponent, name, type, at, type_at, enabled, settings, scheduling, streams)
TACTUS_JSON(FlatWire, from, to, at, reader, subsampling, buffer, feedback)
TACTUS_JSON(PackagePath, path, at)
TACTUS_JSON(FlatDiagram, name, seed, clock, packages, components, wires, excused_inputs, aliases)

TACTUS_JSON(Seek, offset, exact, to)

#undef TACTUS_JSON

namespace {

/// JSON has no NaN and no infinity, so a number goes as its bits.
Json value_json(const Value& value) {
  const auto* real = std::get_if<double>(&value);
  return real != nullptr ? Json(std::bit_cast<std::uint64_t>(*real)) : Json(value);
}

Value value_from(const Json& json) {
  return json.is_number() ? Value{std::bit_cast<double>(json.get<std::uint64_t>())}
                          : json.get<Value>();
}

SetProperty change_from(const Plan& plan, const Json& json) {
  const std::string name = json.at("property");
  if (const auto node = plan.find_node(json.at("set").get<std::string>())) {
    const std::vector<PropertySpec>& properties = plan.nodes[*node].description().properties;
    const auto index = index_named(properties, name);
    const Value value = value_from(json.at("value"));
    if (index && properties[*index].initial.index() == value.index() &&
        !properties[*index].options.fixed && !properties[*index].output_path) {
      return {*node, *index, value};
    }
  }
  throw Error("the running diagram has no property " + text::quoted(name) + " that can change");
}

}  // namespace

Json command_json(const Plan& plan, const Command& command) {
  if (const auto* change = std::get_if<SetProperty>(&command)) {
    const PlannedNode& node = plan.nodes.at(change->node);
    return {{"set", node.spec.name},
            {"property", node.description().properties.at(change->property).name},
            {"value", value_json(change->value)}};
  }
  if (const auto* action = std::get_if<RunAction>(&command)) {
    const PlannedNode& node = plan.nodes.at(action->node);
    return "do " + node.spec.name + '.' + node.description().actions.at(action->action).name;
  }
  if (const auto* change = std::get_if<SetFlow>(&command)) {
    Json inputs = Json::array();
    for (const std::size_t wire : change->wires)
      inputs.push_back(plan.wires.at(wire).spec.to.text());
    return {{"flow", change->flow}, {"inputs", inputs}};
  }
  if (const auto* seek = std::get_if<Seek>(&command)) return {{"seek", *seek}};
  if (const auto* step = std::get_if<StepBy>(&command))
    return "step " + std::to_string(step->count);
  if (const auto* pace = std::get_if<SetSpeed>(&command))
    return "speed " + Json(pace->speed).dump();
  return std::holds_alternative<Pause>(command)  ? "pause"
         : std::holds_alternative<Play>(command) ? "play"
                                                 : "stop";
}

Command command_from(const Plan& plan, const Json& json) {
  if (json.is_string()) {
    try {
      return parse_command(plan, json.get<std::string>());
    } catch (const std::runtime_error& error) {
      throw Error(error.what());
    }
  }
  if (json.contains("set")) return change_from(plan, json);
  if (json.contains("seek")) {
    if (plan.clock) throw Error("cannot seek: a component supplies the clock");
    return json["seek"].get<Seek>();
  }
  SetFlow change{{}, json.at("flow").get<Flow>()};
  if (change.flow > Flow::blocked) throw std::out_of_range("there is no such flow");
  for (const Json& input : json.at("inputs")) change.wires.push_back(wire_to(plan, input));
  return change;
}

std::size_t wire_to(const Plan& plan, const std::string& input) {
  if (const auto wire = plan.find_wire(input)) return *wire;
  throw Error("the running diagram has no wire to " + text::quoted(input));
}

}  // namespace tactus::engine
