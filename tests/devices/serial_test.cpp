#include <fcntl.h>
#include <termios.h>

#include "live.hpp"
#include "support/nmea.hpp"

using namespace test;

namespace {

/// A pseudo-terminal, which is plugged in as `port` for as long as this lives.
class Terminal {
public:
  explicit Terminal(const Scratch& folder) : link_(folder / "port") {
    REQUIRE((grantpt(master.get()) == 0 && unlockpt(master.get()) == 0));
    std::filesystem::create_symlink(ptsname(master.get()), link_);
  }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() { unlink(link_.c_str()); }

  /// Until the driver has made it raw.
  void await_driver() const {
    wait_until([this] {
      termios settings{};
      return tcgetattr(master.get(), &settings) == 0 && (settings.c_lflag & ICANON) == 0;
    });
  }

  Descriptor master{posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};

private:
  std::string link_;
};

constexpr const char* receiver_diagram = R"(components:
  port: {type: io.serial, properties: {device: port, baud: 38400, latency: 10 s}}
  nmea: {type: gnss.nmea}
  clock: {type: gnss.clock}
  show: {type: core.print, properties: {fields: [utc]}}
wires: [port.out -> nmea.in, nmea.out -> show.in, nmea.out -> clock.in]
)";

}  // namespace

TEST_CASE("a receiver is found when it is plugged in and again after it was unplugged") {
  const Scratch folder;
  Live run{folder, receiver_diagram};
  run.await_message("port is not there; plug the device in");
  for (const int round : {1, 2}) {
    {
      const Terminal terminal{folder};
      terminal.await_driver();
      const std::string minute = "120" + std::to_string(round);
      write_all(terminal.master, rmc(minute + "00") + rmc(minute + "01"));
      run.await_output(std::to_string(1'609'416'001 + 60 * round));
    }
    run.await_message("port is lost", round);
  }
  const Outcome outcome = run.stop();
  CHECK(outcome.code == 0);
  CHECK(Live::occurrences(outcome.err, "is there now") == 2);
  CHECK(run.counters(0)["outages"] == 3);
  CHECK(run.counters(1)["sentences"] == 4);
}

TEST_CASE("all bytes pass a serial port in both directions as they are") {
  const Scratch folder;
  const Terminal terminal{folder};
  Live run{folder,
           "components:\n  port: {type: io.serial, properties: {device: port, baud: "
           "123456}}\nwires: [port.out -> port.in]\n"};
  terminal.await_driver();
  write_all(terminal.master, all_bytes(2000));
  CHECK(read_bytes(terminal.master, 2000) == all_bytes(2000));

  const Scratch other;
  Live second{other, "components:\n  port: {type: io.serial, properties: {device: '" +
                         (folder / "port") + "'}}\n"};
  second.await_message("in use by another program");
  CHECK(run.stop().code == 0);
  second.await_message("is there now");
}

TEST_CASE("the receiver's time becomes the diagram's with the sensor's latency") {
  const Scratch folder;
  const Terminal terminal{folder};
  Live run{folder, "clock: clock\n" + std::string{receiver_diagram}};
  terminal.await_driver();
  int second = 0;
  wait_until([&] {
    write_all(terminal.master, rmc("1200" + std::to_string(10 + second / 100) + '.' +
                                   std::to_string(100 + second % 100).substr(1)));
    second = std::min(second + 1, 4999);
    return Live::occurrences(run.program.out(), "\n") >= 5;
  });
  const std::string line = split(run.stop().out).at(4);
  const double timestamp = std::stod(line.substr(line.find(" at ") + 4));
  CHECK(timestamp == Approx(1'609'416'010).epsilon(0).margin(100));
}

TEST_CASE("a driver refuses an offline run and what is no serial port") {
  const Scratch folder;
  CHECK_THAT(Live(folder, receiver_diagram, {"--offline"}).program.wait().err,
             has("--replay a recording"));
  folder.write("port", "text");
  const Outcome outcome = Live{folder, receiver_diagram}.program.wait();
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err, has("use io.byte_reader"));
}

TEST_CASE("a byte file plays at its rate and can be sought and is written back the same") {
  const Scratch folder;
  folder.write("in.bin", all_bytes(1000));
  const std::string diagram = R"(components:
  file: {type: io.byte_reader, properties: {file: in.bin, rate: 100, piece: 300}}
  copy: {type: io.byte_writer, properties: {file: out.bin}}
wires: [file.out -> copy.in]
)";
  CHECK_THAT(Live(folder, diagram, {"--offline"}).program.wait().err, has("after 9 s"));
  CHECK(folder.read("out.bin") == all_bytes(1000));
  Live(folder, diagram, {"--offline", "--at", "0s: seek 4 s"}).program.wait();
  CHECK(folder.read("out.bin") == all_bytes(1000).substr(600));
}

TEST_CASE("the vehicle logger records the sensors that are there and its recording replays") {
  const Scratch folder;
  const Terminal terminal{folder};
  const std::string logger = source_dir() / "diagrams/vehicle_logger.yaml";
  Program run{{tactus_program(), "run", logger, "--set", "gnss_port=port", "--set",
               "can_interface=absent0", "--set", "camera_device=absent"},
              folder.path()};
  terminal.await_driver();
  write_all(terminal.master, rmc("120000") + rmc("120001"));
  wait_until([&] { return !run.out().empty() && Live::occurrences(run.err(), "warning") >= 2; });
  run.signal(SIGTERM);
  const Outcome outcome = run.wait();
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.err, has("absent is not there"));

  const Outcome again = run_tactus(
      {"run", logger, "--offline", "--replay", "drives/drive.mcap", "--set", "out=again.mcap"},
      folder.path());
  INFO(again.err);
  CHECK(again.code == 0);
  CHECK(again.out == outcome.out);
  CHECK(run_tactus({"diff", "drives/drive.mcap", "again.mcap"}, folder.path()).code == 0);
}
