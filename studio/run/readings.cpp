#include "studio/run/readings.hpp"

#include <fmt/format.h>

namespace tactus::studio {
namespace {

int trouble_of(const engine::ComponentStatus& status) {
  using engine::NodeState;
  if (status.errors != 0 || status.state == NodeState::stuck) return 4;
  if (status.state == NodeState::held) return 3;
  if (has_ended(status.state)) return 0;
  return status.calls == 0 ? 2 : 1;
}

}  // namespace

void Readings::update(const engine::Status& status, bool ended) {
  using namespace std::chrono_literals;
  ended_ = ended;
  paused_ = status.paused && !ended;
  // How fast a total has grown, once a window has passed since it was last marked.
  const auto growth = [this](const std::string& key, Duration at, double total,
                             double window) -> std::optional<double> {
    Mark& mark = marks_[key];
    const double passed = to_seconds(at - mark.at);
    if (passed < window) return std::nullopt;
    return (total - std::exchange(mark, {at, total}).total) / passed;
  };

  const Duration real_time = std::chrono::steady_clock::now() - begin_;
  for (const engine::ComponentStatus& component : status.components) {
    ComponentReading& reading = components_[component.name];
    static_cast<engine::ComponentStatus&>(reading) = component;
    if (status.offline || ended) {
      reading.load.reset();
    } else if (const auto load =
                   growth(component.name, real_time, to_seconds(component.busy), 0.5)) {
      reading.load = std::min(*load, 1.0);
    }
  }
  for (const engine::WireStatus& wire : status.wires) {
    WireReading& reading = wires_[wire.to];
    static_cast<engine::WireStatus&>(reading) = wire;
    // The mean is exact for a steady stream, where counting in a window may be out by a sample.
    const double window = std::max(1.0, wire.rate > 0 ? 5 / wire.rate : 0);
    const auto rate =
        growth(wire.to, status.elapsed, static_cast<double>(wire.ledger.produced), window);
    if (rate) reading.recent_rate = std::abs(*rate - wire.rate) * window <= 1.5 ? wire.rate : *rate;
    if (ended || marks_[wire.to].at == 0s) reading.recent_rate = wire.rate;
  }
}

void Readings::mark_difference(const std::string& reader, Time from) {
  wires_[reader].differs_from = from;
}

std::optional<ComponentReading> Readings::component(const std::string& name) const {
  if (const auto found = components_.find(name); found != components_.end()) return found->second;
  std::optional<ComponentReading> worst;
  ComponentReading sum;
  const std::string prefix = name + '/';
  for (auto inner = components_.lower_bound(prefix);
       inner != components_.end() && inner->first.starts_with(prefix); ++inner) {
    const ComponentReading& reading = inner->second;
    if (!worst || trouble_of(reading) > trouble_of(*worst)) worst = reading;
    if (reading.load) sum.load = sum.load.value_or(0) + *reading.load;
    sum.errors += reading.errors;
    sum.deadline_misses += reading.deadline_misses;
  }
  if (!worst) return std::nullopt;
  worst->why = worst->name.substr(prefix.size()) + ' ' + worst->why;
  worst->load = sum.load;
  worst->errors = sum.errors;
  worst->deadline_misses = sum.deadline_misses;
  return worst;
}

const WireReading* Readings::wire(const std::string& prefix,
                                  const std::vector<std::string>& readers) const {
  const WireReading* worst = nullptr;
  for (const std::string& reader : readers) {
    const auto found = wires_.find(prefix + reader);
    if (found != wires_.end() && (worst == nullptr || found->second.lost() > worst->lost()))
      worst = &found->second;
  }
  return worst;
}

std::string rate_text(double hertz) {
  if (hertz >= 999'500) return fmt::format("{:.3g} MHz", std::min(hertz / 1e6, 999.0));
  return hertz >= 999.5 ? fmt::format("{:.3g} kHz", hertz / 1e3) : fmt::format("{:.3g} Hz", hertz);
}

std::string drops_text(const engine::Ledger& ledger) {
  std::vector<std::string> causes;
  for (std::size_t i = 0; i < engine::drop_cause_count; ++i) {
    if (ledger.drops.at(i) != 0)
      causes.push_back(fmt::format("{} {}", ledger.drops.at(i), engine::drop_cause_names.at(i)));
  }
  return fmt::to_string(fmt::join(causes, ", "));
}

}  // namespace tactus::studio
