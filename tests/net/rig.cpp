#include "rig.hpp"

#include <csignal>
#include <fstream>

#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include "support/data.hpp"

namespace test {
namespace {

bool become_root_of_own_users() {
  const std::string user = fmt::format("0 {} 1", geteuid());
  const std::string group = fmt::format("0 {} 1", getegid());
  const auto put = [](const std::string& file, const std::string& text) {
    return !(std::ofstream{"/proc/self/" + file} << text).flush().fail();
  };
  return unshare(CLONE_NEWUSER) == 0 && put("setgroups", "deny") && put("uid_map", user) &&
         put("gid_map", group);
}

std::string run_script(std::vector<std::string> command, const std::string& script) {
  command.insert(command.end(), {"sh", "-ec", "PATH=$PATH:/usr/sbin; " + script});
  const Outcome outcome = Program{command, "/"}.wait();
  INFO(script << '\n' << outcome.err);
  REQUIRE(outcome.code == 0);
  return outcome.out;
}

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

bool isolate() {
  if (unshare(CLONE_NEWNET) != 0 && !(become_root_of_own_users() && unshare(CLONE_NEWNET) == 0)) {
    WARN("SKIPPED: this machine does not allow network namespaces");
    return false;
  }
  shell("ip link set lo up");
  return true;
}

std::string shell(const std::string& script) { return run_script({}, script); }

Neighbour::Neighbour() : holder_({"unshare", "--net", "sh", "-c", "echo in; exec sleep 300"}, "/") {
  await_with_log(holder_, [&] { return !holder_.out().empty(); });
  constexpr const char* raise =
      "ip address add {}/24 dev eth0; ip link set eth0 up; ip link set lo up";
  test::shell(fmt::format("ip link add name eth0 type veth peer name eth0 netns {}", holder_.id()));
  test::shell(fmt::format(raise, our_address));
  shell(fmt::format(raise, address));
  wait_until([&] {
    const auto is_up = [](const std::string& link) { return link.find("state UP") != link.npos; };
    return is_up(shell("ip link show eth0")) && is_up(test::shell("ip link show eth0"));
  });
}

std::vector<std::string> Neighbour::prefix() const {
  return {"nsenter", fmt::format("--net=/proc/{}/ns/net", holder_.id())};
}

std::string Neighbour::shell(const std::string& script) const {
  return run_script(prefix(), script);
}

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
