#include "rig.hpp"

#include <csignal>
#include <fstream>

#include <fmt/core.h>

#include "support/data.hpp"

namespace test {
namespace {

std::vector<std::string> run_command(const std::string& diagram, const Neighbour* place) {
  std::vector<std::string> command =
      place != nullptr ? place->prefix() : std::vector<std::string>{};
  command.insert(command.end(), {tactus_program(), "run", diagram, "--report", "report.json",
                                 "--duration", "200s"});
  return command;
}

void await_with_log(const Program& program, const std::function<bool()>& condition) {
  try {
    wait_until(condition);
  } catch (const std::runtime_error&) {
    FAIL("waited in vain; it said:\n" << program.err());
  }
}

}  // namespace

Instance::Instance(const std::string& yaml, const Neighbour* place)
    : program(run_command(folder.write("d.yaml", "tactus: 1\n" + yaml), place), folder.path()) {}

void Instance::await_message(const std::string& part, std::size_t times) const {
  INFO(part);
  await_with_log(program, [&] {
    const auto has_part = [&](const std::string& line) { return line.find(part) != line.npos; };
    return std::cmp_greater_equal(std::ranges::count_if(split(program.err()), has_part), times);
  });
}

void Instance::await_lines(std::size_t count) const {
  await_with_log(program, [&] { return lines().size() >= count; });
}

std::vector<std::string> Instance::lines() const {
  const std::string out = program.out();
  return split(out.substr(0, out.rfind('\n') + 1));
}

Outcome Instance::stop() {
  program.signal(SIGINT);
  Outcome outcome = program.wait();
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  return outcome;
}

std::int64_t Instance::counter(const std::string& name, const std::string& component) const {
  const auto report = nlohmann::json::parse(folder.read("report.json"));
  for (const auto& entry : report.at("components")) {
    if (entry.at("name") == component) return entry.at("counters").at(name);
  }
  throw std::runtime_error("no component " + component);
}

std::int64_t Instance::delivered_to(const std::string& input) const {
  const auto report = nlohmann::json::parse(folder.read("report.json"));
  for (const auto& wire : report.at("wires")) {
    if (wire.at("to") == input) return wire.at("delivered");
  }
  throw std::runtime_error("no wire to " + input);
}

std::string counting_sender(const std::string& properties) {
  return fmt::format(R"(components:
  count: {{type: core.signal, properties: {{shape: counter}}}}
  net: {{type: net.sender, properties: {{topic: /test, {}}}}}
wires: [{{from: count.out, to: net.in, reader: never_skipping}}]
)",
                     properties);
}

std::string printing_receiver(const std::string& properties, const std::string& type) {
  return fmt::format(R"(components:
  net: {{type: net.receiver, properties: {{topic: test, {}, {}}}}}
  show: {{type: core.print}}
wires: [{{from: net.out, to: show.in, reader: never_skipping}}]
)",
                     type, properties);
}

std::vector<std::int64_t> numbers_of(const Instance& receiver) {
  std::vector<std::int64_t> numbers;
  for (const std::string& line : receiver.lines())
    numbers.push_back(std::stoll(line.substr(line.find_last_of(" =") + 1)));
  return numbers;
}

}  // namespace test
