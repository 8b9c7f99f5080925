#include <csignal>
#include <numeric>

#include <fmt/core.h>

#include <tactus/dds/keys.hpp>

#include "rig.hpp"
#include "support/data.hpp"

using namespace test;

namespace {

/// Stops both, and checks that the receiver got each number once from when the sender knew of it.
void check_whole_stream(Instance& sender, Instance& receiver) {
  receiver.await_lines(30);
  sender.stop();
  receiver.await_message("a sender has ended");
  receiver.stop();
  std::vector<std::int64_t> wanted(sender.delivered_to("net.in") - sender.counter("unheard"));
  std::iota(wanted.begin(), wanted.end(), sender.counter("unheard"));
  CHECK(numbers_of(receiver) == wanted);
  CHECK(receiver.counter("lost") == 0);
}

/// Counts the packets that come in and match, and with "drop" loses them.
std::string watch(const std::string& match, const std::string& verdict = {}) {
  return fmt::format(
      "nft 'add table ip t; add chain ip t c {{ type filter hook input priority 0; }}; "
      "add rule ip t c {} counter {}'",
      match, verdict);
}

constexpr const char* read_watch =
    R"(nft list table ip t | sed -n 's/.*packets \([0-9]*\).*/\1/p')";

// A number's datagram: 8 bytes of UDP, 20 of RTPS, 12 of its time, 24 of DATA and 60 of ours.
constexpr const char* number_datagrams = "udp length 124";

std::string new_keys(const Scratch& folder, const std::string& name) {
  const std::string file = folder.write(name, tactus::dds::Keys::make().text());
  std::filesystem::permissions(file, std::filesystem::perms::owner_read);
  return "keys: " + file;
}

void check_restarts(const std::string& of_sender, const std::string& of_receiver) {
  std::optional<Instance> sender{std::in_place, counting_sender(of_sender)};
  std::optional<Instance> receiver{std::in_place, printing_receiver(of_receiver)};
  receiver->await_lines(5);

  receiver.emplace(printing_receiver(of_receiver));  // Kills the old one.
  receiver->await_lines(30);
  CHECK(numbers_of(*receiver).front() >= 5);

  sender.emplace(counting_sender(of_sender));
  sender->await_message("listeners: 1");
  sender->stop();
  receiver->await_message("a sender has ended");
  receiver->stop();
  CHECK(numbers_of(*receiver).back() == sender->delivered_to("net.in") - 1);
  CHECK(receiver->counter("lost") == 0);
}

}  // namespace

TEST_CASE("a stream arrives whole on this machine whichever side starts first") {
  if (!isolate()) return;
  SECTION("the sender") {
    Instance sender{counting_sender()};
    wait_until([] { return !shell("ss -Hlun").empty(); });
    Instance receiver{printing_receiver()};
    check_whole_stream(sender, receiver);
  }
  SECTION("the receiver") {
    Instance receiver{printing_receiver()};
    wait_until([] { return !shell("ss -Hlun").empty(); });
    Instance sender{counting_sender()};
    check_whole_stream(sender, receiver);
  }
}

TEST_CASE("a stream reaches another machine by UDP with no multicast") {
  if (!isolate()) return;
  const Neighbour other;
  other.shell(watch("ip protocol udp ip daddr 224.0.0.0/4"));
  Instance sender{counting_sender(fmt::format("peers: [{}]", Neighbour::address))};
  Instance receiver{printing_receiver("interface: eth0, peers: [localhost]"), &other};
  check_whole_stream(sender, receiver);
  CHECK(other.shell(read_watch) == "0\n");
}

TEST_CASE("multicast carries one copy for two receivers") {
  if (!isolate()) return;
  const Neighbour other;
  const std::string route = "transport: multicast, interface: eth0";
  // Before the kernel hands it to each socket. A heartbeat may ride along with a number.
  other.shell(watch("ip daddr 224.0.0.0/4 udp dport 7401 udp length >= 124"));
  Instance first{printing_receiver(route), &other};
  Instance second{printing_receiver(route), &other};
  Instance sender{counting_sender(route + ", delivery: best_effort")};
  first.await_lines(50);
  second.await_lines(50);
  sender.stop();
  const std::int64_t sent = sender.delivered_to("net.in") - sender.counter("unheard");
  CHECK(std::stoi(other.shell(read_watch)) >= sent);
  CHECK(std::stoi(other.shell(read_watch)) < sent + 20);
}

TEST_CASE("a stream reaches another machine by TCP whichever side listens") {
  if (!isolate()) return;
  const Neighbour other;
  other.shell(watch("ip protocol udp", "drop"));
  const std::string server = "transport: tcp, port: 5000, interface: eth0";
  const std::string client = "transport: tcp, port: 5000, peers: ";
  const bool sender_listens = GENERATE(true, false);
  Instance sender{
      counting_sender(sender_listens ? server : fmt::format("{}[{}]", client, Neighbour::address))};
  Instance receiver{
      printing_receiver(sender_listens ? fmt::format("{}[{}]", client, Neighbour::our_address)
                                       : server),
      &other};
  check_whole_stream(sender, receiver);
  CHECK(other.shell(read_watch) == "0\n");
}

TEST_CASE("either side of UDP may be killed and started again") {
  if (isolate()) check_restarts({}, {});
}

TEST_CASE("either side of TCP may be killed and started again") {
  if (isolate()) check_restarts("transport: tcp", "transport: tcp, peers: [localhost]");
}

TEST_CASE("best effort counts exactly what the network loses") {
  if (!isolate()) return;
  const Neighbour other;
  Instance receiver{printing_receiver("interface: eth0"), &other};
  Instance sender{counting_sender("interface: eth0, delivery: best_effort")};
  receiver.await_lines(1);
  other.shell(watch(number_datagrams + std::string{" numgen inc mod 20 == 7"}, "drop"));
  wait_until([&] { return std::stoi(other.shell(read_watch)) >= 5; });
  // And the last ones, which leave no gap.
  other.shell(watch(number_datagrams, "drop"));
  const auto dropped = [&] {
    const std::vector<std::string> counts = split(other.shell(read_watch));
    return std::pair{std::stoi(counts.at(0)), std::stoi(counts.at(1))};
  };
  wait_until([&] { return dropped().second >= 3; });
  sender.stop();
  receiver.await_message("a sender has ended");
  receiver.stop();

  const std::vector<std::int64_t> numbers = numbers_of(receiver);
  const std::int64_t while_meeting = numbers.front() - sender.counter("unheard");
  CHECK(receiver.counter("lost") == while_meeting + dropped().first + dropped().second);
  CHECK(sender.delivered_to("net.in") ==
        sender.counter("unheard") + std::ssize(numbers) + receiver.counter("lost"));
}

TEST_CASE("reliable delivers all in order when one packet in twenty is lost each way") {
  if (!isolate()) return;
  const Neighbour other;
  const std::string loss = watch("ip protocol udp numgen inc mod 20 == 7", "drop");
  shell(loss);
  other.shell(loss);
  Instance receiver{printing_receiver("interface: eth0"), &other};
  Instance sender{counting_sender("interface: eth0")};
  receiver.await_lines(200);
  check_whole_stream(sender, receiver);
  CHECK(std::stoi(other.shell(read_watch)) >= 10);
}

TEST_CASE("a cut link is reported and the stream resumes with the gap counted") {
  if (!isolate()) return;
  const Neighbour other;
  Instance receiver{printing_receiver("interface: eth0"), &other};
  Instance sender{counting_sender("interface: eth0")};
  receiver.await_lines(5);
  shell(watch("ip protocol udp", "drop"));
  other.shell(watch("ip protocol udp", "drop"));
  sender.await_message("listeners: 0");
  receiver.await_message("senders: 0");
  const std::size_t before = receiver.lines().size();
  shell("nft flush ruleset");
  other.shell("nft flush ruleset");
  receiver.await_lines(before + 10);
  sender.stop();
  receiver.await_message("a sender has ended");
  receiver.stop();
  const std::vector<std::int64_t> numbers = numbers_of(receiver);
  CHECK(receiver.counter("lost") > 0);
  CHECK(receiver.counter("lost") == numbers.back() - numbers.front() + 1 - std::ssize(numbers));
}

TEST_CASE("a user's type arrives with its timestamps and another layout is named") {
  if (!isolate()) return;
  const Scratch folder;
  std::string rows = "time_s,pressure,wheel\n";
  for (int i = 0; i < 10'000; ++i)
    rows += fmt::format("{}.{:02}0000007,{}.5,3\n", i / 100, i % 100, i);
  const std::string packages =
      fmt::format("packages: [{}]\n", (build_dir() / "tests/plugins/test_tyres.so").string());
  Instance sender{packages + fmt::format(R"(components:
  file: {{type: io.csv_reader, properties: {{file: {}, type: tyres.tyre}}}}
  net: {{type: net.sender, properties: {{topic: test, type_file: {}}}}}
wires: [file.out -> net.in]
)",
                                         folder.write("in.csv", rows), folder / "tyre.type")};
  Instance with_package{packages + R"(components:
  net: {type: net.receiver, properties: {topic: test, type: tyres.tyre}}
  log: {type: io.csv_writer, properties: {file: out.csv}}
  show: {type: core.print}
wires: [net.out -> log.in, net.out -> show.in]
)"};
  with_package.await_lines(10);
  with_package.stop();
  const std::vector<std::string> written = split(with_package.folder.read("out.csv"));
  REQUIRE(written.size() > 10);
  for (std::size_t i = 1; i < written.size(); ++i)
    CHECK(rows.find('\n' + written[i] + '\n') != std::string::npos);

  std::string description = folder.read("tyre.type");
  Instance with_file{printing_receiver({}, "type_file: " + folder / "tyre.type")};
  description.replace(description.find(" Pa"), 3, " bar");
  Instance other_unit{printing_receiver({}, "type_file: " + folder.write("b.type", description))};
  Instance other_type{printing_receiver({}, "type: imu")};
  with_file.await_lines(1);
  CHECK(numbers_of(with_file).front() == 3);
  other_unit.await_message(
      "has 'pressure: float64 in Pa' where this one has 'pressure: float64 in bar'");
  other_type.await_message("the sender's type is 'tyres.tyre', not 'imu'");
  for (Instance* refusing : {&other_unit, &other_type}) {
    CHECK(refusing->stop().out.empty());
    CHECK(refusing->counter("mismatched") > 0);
  }
}

TEST_CASE("large samples arrive bit for bit with each compression") {
  if (!isolate()) return;
  const Scratch folder;
  constexpr std::size_t piece = 300'001;
  std::string bytes(piece, '\0');
  for (std::size_t i = 0; i < piece; ++i) bytes[i] = static_cast<char>(i * i / 1000 % 7);
  std::string file;
  for (int i = 0; i < 100; ++i) file += bytes;
  folder.write("in.bin", file);
  const std::string compression = GENERATE("none", "lz4", "zstd");
  Instance receiver{R"(components:
  net: {type: net.receiver, properties: {topic: test, type: bytes}}
  log: {type: io.byte_writer, properties: {file: out.bin}}
  show: {type: core.print}
wires: [{from: net.out, to: log.in, reader: never_skipping}, net.out -> show.in]
)"};
  Instance sender{fmt::format(R"(components:
  file: {{type: io.byte_reader, properties: {{file: {}, piece: {}, rate: {}}}}}
  net: {{type: net.sender, properties: {{topic: test, compression: {}, wait: 4 s}}}}
wires: [file.out -> net.in]
)",
                              folder / "in.bin", piece, piece * 4, compression)};
  receiver.await_lines(3);
  sender.stop();
  receiver.await_message("a sender has ended");
  receiver.stop();
  const std::size_t sent = sender.delivered_to("net.in") - sender.counter("unheard");
  const bool same = receiver.folder.read("out.bin") == file.substr(0, sent * piece);
  CHECK(same);
}

TEST_CASE("only those with the same keys read a stream and the wire does not show it") {
  if (!isolate()) return;
  const Scratch folder;
  const std::string keys = new_keys(folder, "site.keys");
  // The end of an envelope, where a number's sizes stand, and the start of its body.
  shell(watch("ip protocol udp @th,832,96 0x0c0000000c00000000010000"));
  Instance wrong{printing_receiver(new_keys(folder, "other.keys"))};
  Instance without{printing_receiver()};
  wait_until([] { return split(shell("ss -Hlun sport = :7412 or sport = :7410")).size() == 2; });
  Instance sender{counting_sender(keys)};
  Instance right{printing_receiver(keys)};
  right.await_lines(250);  // Each side has announced itself more than once meanwhile.
  check_whole_stream(sender, right);
  CHECK_THAT(sender.program.err(), !has("listeners: 2"));
  CHECK(wrong.stop().out.empty());
  CHECK(without.lines().empty());
  CHECK(shell(read_watch) == "0\n");

  Instance plain{counting_sender()};
  without.await_lines(5);
  CHECK(shell(read_watch) != "0\n");
}

TEST_CASE("a sender stops although its receiver is frozen") {
  if (!isolate()) return;
  Instance receiver{printing_receiver()};
  Instance sender{R"(components:
  count: {type: core.signal, properties: {rate: 0 Hz}}
  net: {type: net.sender, properties: {topic: test}}
wires: [count.out -> net.in]
)"};
  receiver.await_lines(1);
  receiver.program.signal(SIGSTOP);
  // On a slow machine DDS gives the receiver up before the sender has run out of patience.
  const auto says = [&](const char* part) { return has(part).match(sender.program.err()); };
  wait_until([&] { return says("does not keep up") || says("listeners: 0"); });
  sender.stop();
  CHECK(sender.counter(says("does not keep up") ? "unsent" : "unheard") > 0);
}

TEST_CASE("a run stops although its TCP peer never answers") {
  if (!isolate()) return;
  shell(watch("tcp dport 7447", "drop"));
  Instance receiver{printing_receiver("transport: tcp, peers: [localhost]")};
  wait_until([] { return shell(read_watch) != "0\n"; });
  CHECK(receiver.stop().out.empty());
}

TEST_CASE("TCP resumes after a cut link and both sides stop during one") {
  if (!isolate()) return;
  const Neighbour other;
  const std::string server = "transport: tcp, interface: eth0";
  const std::string client = fmt::format("transport: tcp, peers: [{}]", Neighbour::our_address);
  const bool sender_listens = GENERATE(true, false);
  // Large samples fill the socket, on which Cyclone closes it and connects anew.
  Instance sender{fmt::format(R"(components:
  car: {{type: sim.vehicle}}
  camera: {{type: sim.camera, properties: {{rate: 20 Hz}}}}
  net: {{type: net.sender, properties: {{topic: test, delivery: best_effort, {}}}}}
wires: [car.truth -> camera.pose, car.lane -> camera.lane, camera.out -> net.in]
)",
                              sender_listens ? server : client),
                  sender_listens ? nullptr : &other};
  Instance receiver{printing_receiver(sender_listens ? client : server, "type: image"),
                    sender_listens ? &other : nullptr};
  const auto cut = [&] {
    shell(watch("iifname eth0", "drop"));
    other.shell(watch("iifname eth0", "drop"));
  };
  receiver.await_lines(5);
  cut();
  sender.await_message("listeners: 0");
  receiver.await_message("senders: 0");
  const std::size_t before = receiver.lines().size();
  shell("nft flush ruleset");
  other.shell("nft flush ruleset");
  receiver.await_lines(before + 20);
  cut();
  wait_until([&] {
    return !(shell("ss -Ht state syn-sent") + other.shell("ss -Ht state syn-sent")).empty();
  });
  sender.stop();
  receiver.stop();
  CHECK(receiver.counter("lost") > 0);
}

TEST_CASE("the example sender reaches the example receiver") {
  if (!isolate()) return;
  const auto example = [](const std::string& name) {
    const std::string yaml = read_file(source_dir() / "diagrams" / name);
    return yaml.substr(yaml.find("\nname:"));
  };
  Instance receiver{example("receiver.yaml")};
  Instance sender{example("sender.yaml")};
  receiver.await_lines(2);
  sender.stop();
  receiver.await_message("a sender has ended", 2);
  CHECK_THAT(receiver.stop().out, has("position.x="));
  CHECK(receiver.delivered_to("road.in") > 0);
}
