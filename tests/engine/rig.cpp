#include "rig.hpp"

#include "engine/check/checker.hpp"
#include "engine/diagram/flatten.hpp"
#include "engine/plugin/registry.hpp"

namespace test {

using namespace tactus::engine;

namespace {
Rig* current_rig = nullptr;
}

void Script::configure() {
  static const Behaviour none;
  const auto found = current_rig->behaviours_.find(name());
  behaviour = found != current_rig->behaviours_.end() ? &found->second : &none;
  run(behaviour->configure);
}

Behaviour counter(int count, double rate) {
  return {.trigger = always(Trigger::at_rate(rate)),
          .process =
              [count](Script& s) {
                s.out.write(s.count++);
                if (s.count == count) s.finish();
              },
          .reset = [](Script& s) { s.count = 0; }};
}

Behaviour player(std::vector<std::pair<Time, int>> rows) {
  rows.emplace_back(tactus::forever, 0);
  return {.trigger = always(Trigger::file_source()),
          .start = [rows](Script& s) { s.wake_at(rows[0].first); },
          .process =
              [rows](Script& s) {
                s.out.write(rows[s.count].second);
                s.wake_at(rows[++s.count].first);
              },
          .reset =
              [rows](Script& s) {
                for (s.count = 0; rows[s.count].first < s.now();) ++s.count;
                s.wake_at(rows[s.count].first);
              }};
}

Behaviour relay() {
  return {.process = [](Script& s) { s.out.write(*s.a); }};
}

Behaviour collector(std::vector<int>& values) {
  return {.process = [&values](Script& s) { values.push_back(*s.a); }};
}

std::vector<int> range(int begin, int end, int step) {
  std::vector<int> values;
  for (int value = begin; value < end; value += step) values.push_back(value);
  return values;
}

Rig::Rig() {
  current_rig = this;
  entries_["script"] = tactus::component<Script>("", "");
}

Rig::~Rig() { run_.reset(); }

Rig& Rig::add(const std::string& name, Behaviour behaviour, const std::string& settings) {
  behaviours_[name] = std::move(behaviour);
  components_ += "  " + name + ": {type: t.script, " + settings + "}\n";
  return *this;
}

Rig& Rig::add_entry(const std::string& name, tactus::PackageEntry entry,
                    const std::string& settings) {
  entries_[name] = entry;
  components_ += "  " + name + ": {type: t." + name + ", " + settings + "}\n";
  return *this;
}

Rig& Rig::wire(const std::string& from, const std::string& to, const std::string& options) {
  wires_ += "  - {from: " + from + ", to: " + to + ", " + options + "}\n";
  return *this;
}

Rig& Rig::top(const std::string& line) {
  top_ += line + '\n';
  return *this;
}

Rig& Rig::at(Duration after, const std::string& command) {
  commands_.emplace_back(after, command);
  return *this;
}

std::string Rig::text() const {
  return "tactus: 1\n" + top_ + "components:\n" + components_ + "wires:\n" + wires_;
}

Plan Rig::plan_of(const std::string& yaml, Diagnostics& diagnostics) {
  Package package{"t", {}, {}, {}};
  for (const auto& [name, entry] : entries_)
    package.components.push_back({"t." + name, "", &entry.component});
  const auto registry = std::make_shared<Registry>();
  registry->add(std::move(package));
  const Document document = Document::parse(yaml, "test.yaml", diagnostics);
  return tactus::engine::check(flatten(document, {}, diagnostics), registry, diagnostics);
}

std::string Rig::check(const std::string& yaml) {
  Diagnostics diagnostics;
  plan_of(yaml, diagnostics);
  std::string lines;
  for (const Diagnostic& diagnostic : diagnostics.sorted()) lines += to_string(diagnostic) + '\n';
  return lines;
}

Plan Rig::plan() {
  Diagnostics diagnostics;
  Plan result = plan_of(text(), diagnostics);
  if (diagnostics.has_errors()) throw std::runtime_error(text() + check());
  return result;
}

void Rig::start(RunOptions options) {
  run_.reset();
  Plan checked = plan();
  for (const auto& [after, command] : commands_)
    options.commands.push_back({after, parse_command(checked, command)});
  options.on_message = [this](const Message& message) {
    const std::lock_guard lock{mutex_};
    messages_ += message.subject + ": " + message.text + '\n';
  };
  run_ = std::make_unique<Run>(std::move(checked), std::move(options));
}

void Rig::send(const std::string& command) { run_->send(parse_command(run_->plan(), command)); }

Status Rig::finish() {
  wait_until([this] { return run_->ended(); });
  Status result = status();
  for (const WireStatus& wire : result.wires) {
    CAPTURE(wire.from, wire.to);
    CHECK(wire.ledger.produced ==
          wire.ledger.delivered + wire.ledger.total_dropped() + wire.ledger.pending);
  }
  return result;
}

Status Rig::run(RunOptions options) {
  start(std::move(options));
  return finish();
}

std::string Rig::messages() const {
  const std::lock_guard lock{mutex_};
  return messages_;
}

}  // namespace test
