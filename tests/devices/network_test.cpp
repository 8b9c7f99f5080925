#include <arpa/inet.h>

#include "live.hpp"

using namespace test;

namespace {

sockaddr_in loopback(int port) {
  return {AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}, {}};
}

Descriptor connected(int type, int port) {
  Descriptor socket{::socket(AF_INET, type | SOCK_CLOEXEC, 0)};
  const sockaddr_in address = loopback(port);
  REQUIRE(connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
  return socket;
}

/// On a free port of loopback.
struct Bound {
  explicit Bound(int type) : socket(::socket(AF_INET, type | SOCK_CLOEXEC, 0)) {
    sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;
    REQUIRE(bind(socket.get(), reinterpret_cast<sockaddr*>(&address), size) == 0);
    getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size);
    port = std::to_string(ntohs(address.sin_port));
  }

  Descriptor accept() const {
    listen(socket.get(), 1);
    return Descriptor{accept4(socket.get(), nullptr, nullptr, SOCK_CLOEXEC)};
  }

  Descriptor socket;
  std::string port;
};

}  // namespace

TEST_CASE("a TCP client waits for its server and connects again when that has closed") {
  const Scratch folder;
  const Bound server{SOCK_STREAM};
  Live run{folder, "components:\n  net: {type: io.tcp_client, properties: {port: " + server.port +
                       "}}\nwires: [net.out -> net.in]\n"};
  run.await_message("Connection refused; check that the server runs");
  for (const int round : {1, 2}) {
    {
      const Descriptor connection = server.accept();
      write_all(connection, all_bytes(20000));
      CHECK(read_bytes(connection, 20000) == all_bytes(20000));
    }
    run.await_message("is lost", round);
  }
  CHECK(run.stop().code == 0);
}

TEST_CASE("a file goes whole through a TCP client to a slow server and the run ends") {
  const Scratch folder;
  const std::string bytes = all_bytes(20'000'000);
  folder.write("in.bin", bytes);
  const Bound server{SOCK_STREAM};
  listen(server.socket.get(), 1);
  Live run{folder,
           "components:\n  net: {type: io.tcp_client, properties: {port: " + server.port + R"(}}
  file: {type: io.byte_reader, properties: {file: in.bin, rate: 1e12, piece: 100000}}
wires: [{from: file.out, to: net.in, reader: never_skipping}]
)"};
  CHECK((read_bytes(server.accept(), bytes.size() + 1) == bytes));
  CHECK(run.program.wait().code == 0);
  CHECK(run.counters(0)["unsent_bytes"] == 0);
}

TEST_CASE("a TCP server listens on loopback and serves all its clients") {
  const Scratch folder;
  Live run{folder,
           "components:\n  net: {type: io.tcp_server, properties: {port: 0, clients: 2}}\nwires: "
           "[net.out -> net.in]\n"};
  const int port = run.port();
  CHECK_THAT(run.program.err(), has("listening on 127.0.0.1:"));
  const Descriptor listener = connected(SOCK_STREAM, port);
  shutdown(listener.get(), SHUT_WR);
  {
    const Descriptor talker = connected(SOCK_STREAM, port);
    CHECK(read_bytes(connected(SOCK_STREAM, port), 1).empty());
    write_all(talker, "hello");
    CHECK(read_bytes(talker, 5) == "hello");
    CHECK(read_bytes(listener, 5) == "hello");
  }

  const Scratch other;
  const Live second{other, "components:\n  net: {type: io.tcp_server, properties: {port: " +
                               std::to_string(port) + "}}\n"};
  second.await_message("another program does");
  CHECK_THAT(run.stop().err, has("is turned away"));
}

TEST_CASE("datagrams keep their bounds on their way in and out") {
  const Scratch folder;
  const Bound sink{SOCK_DGRAM};
  Live run{folder,
           "components:\n  in: {type: io.udp_receiver, properties: {port: 0}}\n  out: {type: "
           "io.udp_sender, properties: {port: " +
               sink.port + "}}\nwires: [in.out -> out.in]\n"};
  const Descriptor source = connected(SOCK_DGRAM, run.port());
  for (const std::size_t size : {1, 0, 1400, 65000, 3}) {
    write_all(source, all_bytes(size));
    std::string datagram(70000, '\0');
    datagram.resize(recv(sink.socket.get(), datagram.data(), datagram.size(), 0));
    CHECK((datagram == all_bytes(size)));
  }
  CHECK(run.stop().code == 0);
}

TEST_CASE("a datagram that is too large is counted and said once") {
  const Scratch folder;
  const Bound sink{SOCK_DGRAM};
  folder.write("in.bin", all_bytes(210'010));
  Live run{folder,
           "components:\n  out: {type: io.udp_sender, properties: {port: " + sink.port + R"(}}
  file: {type: io.byte_reader, properties: {file: in.bin, piece: 70000}}
wires: [file.out -> out.in]
)",
           {"--offline"}};
  CHECK(Live::occurrences(run.program.wait().err, "use TCP") == 1);
  CHECK(run.counters(0)["unsent"] == 3);
  CHECK(read_bytes(sink.socket, 10).size() == 10);
}

TEST_CASE("multicast reaches two receivers in a network of its own") {
  const Scratch folder;
  if (Program{{"/usr/bin/unshare", "--map-root-user", "--net", "/bin/true"}, folder.path()}
          .wait()
          .code != 0) {
    WARN("SKIPPED: this machine does not allow network namespaces");
    return;
  }
  folder.write("in.bin", all_bytes(100'000));
  folder.write("d.yaml", R"(tactus: 1
components:
  file: {type: io.byte_reader, properties: {file: in.bin, rate: 1000, piece: 50}}
  out: {type: io.udp_sender, properties: {host: 239.1.2.3, port: 5000, hops: 0}}
  one: {type: io.udp_receiver, properties: {address: 239.1.2.3, port: 5000}}
  two: {type: io.udp_receiver, properties: {address: 239.1.2.3, port: 5000}}
  other: {type: io.udp_receiver, properties: {address: 239.1.2.4, port: 5000}}
  first: {type: core.print}
  second: {type: core.print}
  third: {type: core.print}
wires: [file.out -> out.in, one.out -> first.in, two.out -> second.in, other.out -> third.in]
)");
  Program run{
      {"/usr/bin/unshare", "--map-root-user", "--net", "/bin/sh", "-c",
       R"(PATH=$PATH:/usr/sbin; ip link set lo up && exec "$0" run d.yaml)", tactus_program()},
      folder.path()};
  wait_until([&] {
    return Live::occurrences(run.out(), "first at") > 2 &&
           Live::occurrences(run.out(), "second at") > 2;
  });
  run.signal(SIGINT);
  CHECK_THAT(run.wait().out, !has("third"));
}
