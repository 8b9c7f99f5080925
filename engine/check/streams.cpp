#include <fmt/format.h>

#include <tactus/text/strings.hpp>
#include <tactus/text/time.hpp>

#include "engine/check/passes.hpp"

namespace tactus::engine {
namespace {

/// Live, all slots are allocated before the run, so a slip of the finger must not take the machine
/// down.
constexpr double max_buffer_bytes = std::uint64_t{8} << 30;
constexpr double slot_overhead_bytes = sizeof(Slot) + cache_line;

const StreamSettings* settings_of(const PlannedNode& node, const std::string& output) {
  const auto found = std::ranges::find(node.spec.streams, output, &StreamSettings::output);
  return found != node.spec.streams.end() ? &*found : nullptr;
}

PlannedStream as_declared(const OutputSpec& output) {
  return {.buffer = {.capacity = std::min(output.buffer, Buffer::max_capacity),
                     .max_elements = output.max_elements,
                     .freshness = output.freshness,
                     .cached = output.cached},
          .rate = output.rate,
          .rate_follows_timer = true};
}

void apply(const StreamSettings& settings, PlannedStream& stream) {
  stream.buffer.capacity = settings.buffer.value_or(stream.buffer.capacity);
  stream.buffer.subsampling = settings.subsampling;
  stream.buffer.freshness = settings.freshness.value_or(stream.buffer.freshness);
  stream.buffer.cached = settings.cached.value_or(stream.buffer.cached);
  stream.rate = settings.rate.value_or(stream.rate);
  stream.rate_follows_timer = !settings.rate;
  stream.sample_size = settings.sample_size.value_or(0);
}

void validate(const std::string& name, const OutputSpec& output, const Location& at,
              PlannedStream& stream, double& total_bytes, Diagnostics& diagnostics) {
  const Duration freshness = stream.buffer.freshness;
  if (stream.rate > 0 && freshness > Duration::zero() &&
      to_seconds(freshness) * stream.rate < 0.999) {
    diagnostics.warning(at,
                        fmt::format("{}: samples stay fresh for {} but come at {} Hz, so between "
                                    "them a sampling reader has none",
                                    name, text::format_duration(freshness), stream.rate));
  }
  if (!output.carried) return;
  const Type& type = *output.carried;
  if (stream.sample_size != 0 && stream.sample_size < type.size()) {
    diagnostics.error(at, fmt::format("{}: sample_size is {} bytes, but a sample of {} takes {}",
                                      name, stream.sample_size, type.name(), type.size()));
  } else if (stream.sample_size != 0 && type.element_size() != 0) {
    stream.buffer.max_elements = (stream.sample_size - type.size()) / type.element_size();
  }
  const double bytes =
      type.size() + static_cast<double>(stream.buffer.max_elements) * type.element_size();
  if (bytes > Buffer::max_sample_bytes) {
    diagnostics.error(at, name + ": a sample may hold 1 GiB at most");
    return;
  }
  const double before = total_bytes;
  total_bytes += (bytes + slot_overhead_bytes) * static_cast<double>(stream.buffer.capacity);
  if (before <= max_buffer_bytes && total_bytes > max_buffer_bytes) {
    diagnostics.error(
        at,
        fmt::format(
            "{}: its buffer of {} samples takes the diagram's buffers over their limit of 8 GiB",
            name, stream.buffer.capacity));
  }
}

std::size_t depth_of(const Plan& plan, const PlannedWire& wire, Diagnostics& diagnostics) {
  if (plan.nodes[wire.to].description().inputs[wire.input].deep) return Buffer::max_depth;
  // The newest sample that subsampling lets through may be that many places back.
  const std::size_t step = wire.spec.subsampling;
  if (step == 1 || (wire.reader != Reader::sampling && wire.reader != Reader::last_or_next))
    return 0;
  if (step > std::max<std::size_t>(Buffer::max_depth, wire.spec.buffer.value_or(0))) {
    diagnostics.warning(wire.spec.at,
                        fmt::format("with a subsampling of {0}, this reader may miss the samples "
                                    "meant for it; give the wire 'buffer: {0}'",
                                    step));
  }
  return std::min(step, Buffer::max_depth);
}

void check_partners(const Plan& plan, const std::string& name, const OutputSpec& output,
                    const std::vector<Endpoint>& partners, Diagnostics& diagnostics) {
  for (const Endpoint& partner : partners) {
    const auto index = plan.find_node(partner.component);
    if (!index || !plan.nodes[*index].instance) continue;
    const auto& outputs = plan.nodes[*index].description().outputs;
    const auto port = index_named(outputs, partner.port);
    if (!port) {
      diagnostics.error(partner.at, fmt::format("'{}' has no output {}{}", partner.component,
                                                text::quoted(partner.port),
                                                offer(partner.port, names_of(outputs))));
    } else if (const TypePtr& type = outputs[*port].carried;
               type && output.carried && *type != *output.carried) {
      diagnostics.error(partner.at,
                        fmt::format("{} ({}) cannot be merged with {} ({})", name,
                                    output.carried->name(), partner.text(), type->name()));
    }
  }
}

void check_merges(const Plan& plan, const PlannedNode& node, Diagnostics& diagnostics) {
  std::vector<const PlannedWire*> merged;
  for (const InputSpec& input : node.description().inputs) {
    if (const auto wire = node.wire_of_input[input.index]; wire && input.merged)
      merged.push_back(&plan.wires[*wire]);
  }
  for (const PlannedWire* wire : merged) {
    const StreamSettings* settings = settings_of(plan.nodes[wire->from], wire->spec.from.port);
    if (settings == nullptr || !settings->merge_with) continue;
    for (const PlannedWire* other : merged) {
      const std::string name = other->spec.from.text();
      if (name == wire->spec.from.text() ||
          std::ranges::count(*settings->merge_with, name, &Endpoint::text) > 0)
        continue;
      diagnostics.error(
          other->spec.from.at,
          fmt::format("'{}' merges {} with {}, which does not list it under merge_with",
                      node.spec.name, name, wire->spec.from.text()));
    }
  }
}

}  // namespace

void plan_streams(Plan& plan, Diagnostics& diagnostics) {
  for (PlannedNode& node : plan.nodes) {
    if (!node.instance) continue;
    const auto& outputs = node.description().outputs;
    for (const OutputSpec& output : outputs) node.streams.push_back(as_declared(output));
    for (const StreamSettings& settings : node.spec.streams) {
      if (const auto index = index_named(outputs, settings.output)) {
        apply(settings, node.streams[*index]);
      } else {
        diagnostics.error(settings.at, fmt::format("'{}' has no output {}{}", node.spec.name,
                                                   text::quoted(settings.output),
                                                   offer(settings.output, names_of(outputs))));
      }
    }
  }
  // A wire's `buffer` replaces the default, and otherwise can only enlarge.
  for (PlannedWire& wire : plan.wires) {
    BufferSettings& buffer = plan.nodes[wire.from].streams[wire.output].buffer;
    buffer.capacity = std::max<std::size_t>(buffer.capacity, wire.spec.buffer.value_or(0));
    wire.depth = depth_of(plan, wire, diagnostics);
    buffer.depth = std::max(buffer.depth, wire.depth);
    ++buffer.readers;
  }
  double total_bytes = 0;
  for (PlannedNode& node : plan.nodes) {
    if (!node.instance) continue;
    for (const OutputSpec& output : node.description().outputs) {
      const std::string name = node.spec.name + '.' + output.name;
      const StreamSettings* settings = settings_of(node, output.name);
      validate(name, output, settings != nullptr ? settings->at : node.spec.at,
               node.streams[output.index], total_bytes, diagnostics);
      if (settings != nullptr && settings->merge_with)
        check_partners(plan, name, output, *settings->merge_with, diagnostics);
    }
    check_merges(plan, node, diagnostics);
  }
}

}  // namespace tactus::engine
