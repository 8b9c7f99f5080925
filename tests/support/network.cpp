#include "support/network.hpp"

#include <fstream>

#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include "support/catch.hpp"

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
  wait_until([&] { return !holder_.out().empty(); });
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

}  // namespace test
