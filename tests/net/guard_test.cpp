#include <cstring>

#include <fmt/core.h>

#include "net/route.hpp"
#include "net/sample_codec.hpp"
#include "rig.hpp"

using namespace test;

namespace {

/// The ports that are open in this network, UDP or TCP.
std::vector<std::string> listening_ports(const std::string& protocol) {
  return split(shell("ss -Hln --" + protocol + R"( | awk '{sub(/.*:/, "", $4); print $4}')"));
}

/// Whether the kernel answers a packet from there as if nothing listened on the port.
bool is_refused(const Neighbour& from, const std::string& protocol, const std::string& port) {
  std::vector<std::string> command = from.prefix();
  command.insert(command.end(), {"bash", "-c",
                                 fmt::format("exec 3<>/dev/{}/{}/{} && echo >&3 && read -t 2 <&3",
                                             protocol, Neighbour::our_address, port)});
  return Program{command, "/", {"LC_ALL=C"}}.wait().err.find("Connection refused") !=
         std::string::npos;
}

}  // namespace

TEST_CASE("the ports of the default settings cannot be reached from another machine") {
  if (!isolate()) return;
  const Neighbour other;
  shell("echo 0 > /proc/sys/net/ipv4/icmp_ratelimit");
  const std::string protocol = GENERATE("udp", "tcp");
  {
    Instance receiver{printing_receiver("transport: " + protocol)};
    Instance sender{counting_sender("peers: [localhost], transport: " + protocol)};
    receiver.await_lines(1);
    CHECK(!listening_ports(protocol).empty());
    for (const char* each : {"udp", "tcp"}) {
      for (const std::string& port : listening_ports(each)) CHECK(is_refused(other, each, port));
    }
    CHECK_THAT(shell("ip maddress show"), !has("239.255"));
  }
  // The probe does tell an open port.
  const Instance open{printing_receiver("interface: eth0, transport: " + protocol)};
  wait_until([&] { return !listening_ports(protocol).empty(); });
  CHECK(!is_refused(other, protocol, listening_ports(protocol).front()));
}

TEST_CASE("components with the same settings share a participant and hear each other") {
  if (!isolate()) return;
  Instance run{R"(components:
  count: {type: core.signal}
  send: {type: net.sender, properties: {topic: a}}
  receive: {type: net.receiver, properties: {topic: a, type: float64}}
  publish: {type: net.ros_publisher, properties: {topic: b}}
  subscribe: {type: net.ros_subscriber, properties: {topic: b, message: std_msgs/Float64}}
  show: {type: core.print}
wires: [count.out -> send.in, receive.out -> publish.in, subscribe.out -> show.in]
)"};
  run.await_lines(3);
  CHECK(split(shell("ss -Hlun sport ge :7400 and sport le :7500")).size() == 2);
  run.stop();
}

TEST_CASE("an idle receiver is not called") {
  if (!isolate()) return;
  Instance idle{printing_receiver("domain: 0", "type: imu")};
  Instance sender{counting_sender("domain: 1")};
  Instance busy{printing_receiver("domain: 1")};
  busy.await_lines(100);
  idle.stop();
  const auto report = nlohmann::json::parse(idle.folder.read("report.json"));
  CHECK(report["components"][0]["calls"] == 0);
}

TEST_CASE("malformed and oversized messages are dropped and counted") {
  using namespace tactus;
  if (!isolate()) return;
  Instance receiver{printing_receiver("max_size: 1000")};
  const net::RawWriter writer{net::join({}), net::stream_topic("test", true)};
  wait_until([&] { return writer.readers().now == 1; });

  net::SampleCodec codec{type_of<double>()};
  std::uint64_t next = 0;
  const auto send = [&](double value, const std::function<void(net::Envelope&)>& spoil) {
    net::Envelope envelope{.number = next++};
    const net::ByteSpan body = codec.pack({Time{1}, &value}, net::Compression::none, envelope);
    spoil(envelope);
    REQUIRE(writer.write({envelope.bytes(), body}, std::chrono::seconds{60}));
  };
  send(1, [](net::Envelope&) {});
  send(2, [](net::Envelope& e) { e.body_size = UINT32_MAX; });
  send(3, [](net::Envelope& e) { e.plain_size = 8; });
  send(4, [](net::Envelope& e) { e.compression = net::Compression::lz4; });
  send(5, [](net::Envelope& e) { e.compression = net::Compression::zstd; });
  send(6, [](net::Envelope& e) { std::memset(&e.compression, 9, 1); });
  send(7, [](net::Envelope& e) { e.plain_size = UINT32_MAX; });
  send(8, [&](net::Envelope& e) { e.number = --next - 7; });  // One that has been there.
  send(9, [&](net::Envelope& e) { e = {.version = 2, .number = --next}; });
  REQUIRE(writer.write({net::Envelope{}.bytes().first(8), {}}, std::chrono::seconds{60}));
  send(10, [](net::Envelope&) {});

  receiver.await_lines(2);
  CHECK_THAT(receiver.stop().err, has("it claims 4294967295 bytes, and has 12"));
  CHECK(numbers_of(receiver) == std::vector<std::int64_t>{1, 10});
  CHECK(receiver.counter("malformed") == 7);
  CHECK(receiver.counter("oversized") == 1);
  CHECK(receiver.counter("lost") == 0);
}

TEST_CASE("the check opens nothing and says what is wrong with the settings") {
  if (!isolate()) return;
  const Scratch folder;
  const auto check = [&](const std::string& yaml) {
    return run_tactus({"check", folder.write("d.yaml", "tactus: 1\n" + yaml)}, folder.path());
  };
  // A run would fail on this interface.
  CHECK(check(printing_receiver("interface: absent0")).code == 0);
  CHECK_THAT(run_tactus({"run", "d.yaml"}, folder.path()).err, has("no interface 'absent0'"));
  CHECK_THAT(run_tactus({"run", "d.yaml", "--offline"}, folder.path()).err,
             has("an offline run cannot wait for"));

  CHECK_THAT(check(counting_sender("transport: multicast")).err, has("needs an 'interface'"));
  CHECK_THAT(check(printing_receiver({}, "type: tyre")).err, has("'tyre' is unknown"));
  CHECK_THAT(check("components:\n  a: {type: net.ros_subscriber, properties: "
                   "{topic: a, message: sensor_msgs/msg/IMU}}\n")
                 .err,
             has("did you mean 'sensor_msgs/msg/Imu'?"));
  CHECK_THAT(
      check("components:\n  a: {type: net.receiver, properties: {topic: a b, type: imu}}\n").err,
      has("words of letters"));
  CHECK_THAT(check(R"(components:
  car: {type: sim.vehicle}
  ros: {type: net.ros_publisher, properties: {topic: speed}}
wires: [car.speed -> ros.in]
)")
                 .err,
             has("no standard message for 'speed'"));
}
