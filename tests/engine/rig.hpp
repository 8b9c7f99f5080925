#pragma once

#include <map>

#include <tactus/sdk.hpp>

#include "engine/run/run.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

using namespace std::chrono_literals;

namespace test {

using tactus::Duration;
using tactus::Time;
using tactus::Trigger;
using tactus::engine::DropCause;
using tactus::engine::Ledger;
using tactus::engine::NodeState;
using tactus::engine::RunOptions;
using tactus::engine::Status;

struct Script;

/// What a `t.script` component does. Assertions belong on the test's own thread, after the run.
struct Behaviour {
  using Hook = std::function<void(Script&)>;
  std::function<Trigger(const Script&)> trigger{};
  Hook configure{};
  Hook start{};
  Hook process{};
  Hook changed{};
  Hook action{};
  Hook reset{};
  Hook drain{};
  Hook stop{};
  Hook interrupt{};
};

/// A component whose calls are lambdas in a test.
struct Script : tactus::Component {
  Input<int> a{this, "a", "", {.optional = true}};
  Input<int> b{this, "b", "", {.optional = true}};
  Output<int> out{this, "out"};
  Output<int> more{this, "more"};
  Property<double> level{this, "level", 1, "", {.unit = "Hz", .min = 0, .max = 1000}};
  Action poke{this, "poke", "", [this] { run(behaviour->action); }};
  Counter thrown_away{this, "thrown_away", "", {.loss = true}};
  const Behaviour* behaviour = nullptr;
  int count = 0;

  using Component::finish, Component::name, Component::now, Component::running, Component::seed,
      Component::set_clock;
  using Component::sleep_for, Component::stop_run, Component::timestamp, Component::wait_for_file;
  using Component::time_out_at, Component::wait_for_input, Component::wake, Component::wake_at,
      Component::warn;

  void configure() override;
  Trigger trigger() const override {
    return behaviour->trigger ? behaviour->trigger(*this) : Trigger::any();
  }
  void start() override { run(behaviour->start); }
  void process() override { run(behaviour->process); }
  void changed(const tactus::PropertyBase&) override { run(behaviour->changed); }
  void reset() override { run(behaviour->reset); }
  void drain() override { run(behaviour->drain); }
  void stop() override { run(behaviour->stop); }
  void interrupt() override { run(behaviour->interrupt); }

  void run(const Behaviour::Hook& hook) {
    if (hook) hook(*this);
  }
};

inline auto always(Trigger trigger) {
  return [trigger](const Script&) { return trigger; };
}

/// Writes 0, 1, 2... at `rate`, and finishes after `count` of them unless that is 0.
Behaviour counter(int count, double rate = 100);
/// A file source. Each value is written at its time, with that as its timestamp.
Behaviour player(std::vector<std::pair<Time, int>> rows);
/// Writes whatever arrives on `a`.
Behaviour relay();
/// Appends whatever arrives on `a`.
Behaviour collector(std::vector<int>& values);

std::vector<int> range(int begin, int end, int step = 1);

/// Runs diagrams of scripted components, through the real checker and the ABI.
class Rig {
public:
  Rig();
  ~Rig();

  /// Adds a `t.script` to the diagram. `settings` are further keys, as in "thread: one".
  Rig& add(const std::string& name, Behaviour behaviour, const std::string& settings = {});
  /// Adds a component of a class of the test's own.
  template <class C>
  Rig& add(const std::string& name, const std::string& settings = {}) {
    return add_entry(name, tactus::component<C>("", ""), settings);
  }
  /// `options` as in "reader: sampling".
  Rig& wire(const std::string& from, const std::string& to, const std::string& options = {});
  /// A top-level line, such as "clock: gnss".
  Rig& top(const std::string& line);
  /// A command at a time, as in "halt src.out".
  Rig& at(Duration after, const std::string& command);

  /// All diagnostics, a line each, of the diagram so far or of `yaml`.
  std::string check() { return check(text()); }
  std::string check(const std::string& yaml);
  /// Throws if the diagram has errors.
  tactus::engine::Plan plan();

  void start(RunOptions options = {});
  void send(const std::string& command);
  bool has_stuck_thread() const { return run_->has_stuck_thread(); }
  Status status() const { return run_->status(); }
  /// Waits for the end, and checks that every ledger balances.
  Status finish();
  Status run(RunOptions options = {});
  Status run_offline(std::optional<Duration> duration = {}) {
    return run({.offline = true, .duration = duration});
  }

  /// What the run has logged, a line each.
  std::string messages() const;

private:
  Rig& add_entry(const std::string& name, tactus::PackageEntry entry, const std::string& settings);
  tactus::engine::Plan plan_of(const std::string& yaml, tactus::engine::Diagnostics& diagnostics);
  std::string text() const;

  friend struct Script;
  std::map<std::string, Behaviour> behaviours_;
  std::map<std::string, tactus::PackageEntry> entries_;
  std::string top_;
  std::string components_;
  std::string wires_;
  std::vector<std::pair<Duration, std::string>> commands_;
  mutable std::mutex mutex_;
  std::string messages_;
  std::unique_ptr<tactus::engine::Run> run_;
};

}  // namespace test
