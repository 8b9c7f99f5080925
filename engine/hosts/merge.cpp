#include "engine/hosts/merge.hpp"

#include <set>

#include <fmt/format.h>

namespace tactus::engine {
namespace {

void add_counts(ComponentStatus& sum, const ComponentStatus& earlier) {
  sum.calls += earlier.calls;
  sum.errors += earlier.errors;
  sum.restarts += earlier.restarts + 1;
  sum.deadline_misses += earlier.deadline_misses;
  sum.busy += earlier.busy;
  sum.longest_call = std::max(sum.longest_call, earlier.longest_call);
  for (std::size_t i = 0; i < std::min(sum.counters.size(), earlier.counters.size()); ++i) {
    sum.counters[i].value += earlier.counters[i].value;
  }
}

void add_counts(WireStatus& sum, const WireStatus& earlier) {
  sum.ledger.produced += earlier.ledger.produced;
  sum.ledger.delivered += earlier.ledger.delivered;
  sum.ledger.repeated += earlier.ledger.repeated;
  for (std::size_t i = 0; i < drop_cause_count; ++i) sum.ledger.drops[i] += earlier.ledger.drops[i];
}

template <class Item>
void add_by(std::string Item::* key, std::vector<Item>& items, const std::vector<Item>& earlier) {
  for (const Item& old : earlier) {
    const auto found = std::ranges::find(items, old.*key, key);
    if (found != items.end()) {
      add_counts(*found, old);
    } else {
      items.push_back(old);
    }
  }
}

/// `far` has booked the sender's drops as far as it has heard of them.
void join_halves(Ledger& far, const Ledger& near, bool ended) {
  std::uint64_t rest = near.produced - std::min(near.produced, far.produced);
  far.produced += rest;
  for (std::size_t i = 0; ended && i < drop_cause_count; ++i) {
    const std::uint64_t unheard =
        std::min(rest, near.drops[i] - std::min(near.drops[i], far.drops[i]));
    far.drops[i] += unheard;
    rest -= unheard;
  }
  (ended ? far.drops[index_of(DropCause::network)] : far.pending) += rest;
}

}  // namespace

void write_off(Status& status, const std::string& why) {
  for (ComponentStatus& component : status.components) {
    if (has_ended(component.state)) continue;
    component.state = NodeState::failed;
    component.why = why;
  }
  for (WireStatus& wire : status.wires) {
    wire.ledger.drops[index_of(DropCause::halted)] += std::exchange(wire.ledger.pending, 0);
  }
}

void add_earlier(Status& status, const Status& earlier) {
  add_by(&ComponentStatus::name, status.components, earlier.components);
  add_by(&WireStatus::to, status.wires, earlier.wires);
  status.failures.insert(status.failures.begin(), earlier.failures.begin(), earlier.failures.end());
  status.elapsed = std::max(status.elapsed, earlier.elapsed);
}

Status merge(const Plan& plan, const Partition& partition, const std::vector<Status>& parts,
             bool ended) {
  Status whole{.name = plan.name};
  std::map<std::string, const ComponentStatus*> components;
  std::map<std::string, const WireStatus*> wires;
  std::vector<std::string> recordings;
  for (const Status& part : parts) {
    for (const ComponentStatus& component : part.components)
      components[component.name] = &component;
    for (const WireStatus& wire : part.wires) wires[wire.to] = &wire;
    whole.failures.insert(whole.failures.end(), part.failures.begin(), part.failures.end());
    whole.hosts.insert(whole.hosts.end(), part.hosts.begin(), part.hosts.end());
    whole.stopping |= part.stopping;
    if (part.progress) whole.progress = std::min(whole.progress.value_or(1), *part.progress);
    if (!part.recording.empty()) recordings.push_back(part.recording);
    if (part.elapsed < whole.elapsed) continue;
    whole.now = part.now;
    whole.elapsed = part.elapsed;
    whole.position = part.position;
  }
  whole.recording = fmt::to_string(fmt::join(recordings, ", "));

  for (std::size_t i = 0; i < plan.nodes.size(); ++i) {
    const FlatComponent& spec = plan.nodes[i].spec;
    const ComponentStatus* known = components[spec.name];
    whole.components.push_back(
        known != nullptr ? *known
                         : ComponentStatus{spec.name, spec.type, {}, "has not been started"});
    whole.components.back().host = partition.host_of[i];
  }
  for (std::size_t i = 0; i < plan.wires.size(); ++i) {
    const PlannedWire& planned = plan.wires[i];
    const WireStatus* known = wires[planned.spec.to.text()];
    WireStatus& wire = whole.wires.emplace_back(
        known != nullptr ? *known : WireStatus{{}, planned.spec.to.text(), planned.reader});
    wire.from = planned.spec.from.text();
    wire.feedback = planned.feedback;
    if (const WireStatus* near = wires[partition.outlet_of[i]])
      join_halves(wire.ledger, near->ledger, ended);
  }
  return whole;
}

std::optional<std::string> find_held_ring(const Plan& plan, const Status& status) {
  std::map<std::size_t, std::size_t> waits_for;
  for (std::size_t i = 0; i < plan.wires.size(); ++i) {
    const PlannedWire& wire = plan.wires[i];
    if (wire.reader == Reader::never_skipping && status.wires[i].ledger.pending != 0 &&
        status.components[wire.from].state == NodeState::held &&
        status.components[wire.to].state == NodeState::held) {
      waits_for[wire.from] = wire.to;
    }
  }
  for (std::size_t size = 0; std::exchange(size, waits_for.size()) != waits_for.size();) {
    std::set<std::size_t> awaited;
    for (const auto& [from, to] : waits_for) awaited.insert(to);
    std::erase_if(waits_for, [&](const auto& entry) {
      return !awaited.contains(entry.first) || !waits_for.contains(entry.second);
    });
  }
  std::vector<std::string> names;
  bool crosses = false;
  for (const auto& [from, to] : waits_for) {
    names.push_back(plan.nodes[from].spec.name);
    crosses |= status.components[from].host != status.components[to].host;
  }
  if (!crosses) return std::nullopt;
  return fmt::format(
      "deadlock: '{}' hold each other up with never_skipping readers. Give one of "
      "their wires a larger buffer or another reader",
      fmt::join(names, "', '"));
}

}  // namespace tactus::engine
