#include <csignal>

#include "drives/track.hpp"
#include "helpers.hpp"
#include "support/program.hpp"

using namespace test;

namespace {

/// Runs a shipped diagram in `folder`, and requires that it succeeds.
Outcome run_tool(const Scratch& folder, const std::string& diagram, const Texts& settings,
                 const Texts& mode = {"--offline"}) {
  Texts arguments{"run", source_dir() / "diagrams" / diagram};
  arguments.insert(arguments.end(), mode.begin(), mode.end());
  for (const std::string& setting : settings) arguments.insert(arguments.end(), {"--set", setting});
  Outcome outcome = run_tactus(arguments, folder.path());
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  return outcome;
}

const Texts live{"--speed", "1000"};

}  // namespace

TEST_CASE("can_to_csv writes whole names and units and labels from Windows-1252") {
  const Scratch folder;
  const std::string name(300, 'n');
  folder.write("a.dbc", "BO_ 1 M: 1 X\r\n SG_ " + name +
                            " : 0|8@1+ (0.5,0) [0|0] \"\xB0"
                            "C\" X\r\nCM_ SG_ 1 \"text\";\r\nVAL_ 1 " +
                            name + " 3 \"\x80 3\";\r\n");
  folder.write("a.log", "(1.25) can1 001#03\n");
  const Outcome outcome = run_tool(folder, "can_to_csv.yaml", {"file=a.log", "dbc=a.dbc", "out=-"});
  CHECK(outcome.out == "time_s,message,signal,value,unit,label,id,bus\n1.25,M," + name +
                           ",1.5,\u00B0C,\u20AC 3,1,1\n");
  CHECK_THAT(outcome.err, has("a.dbc:3: the comment lacks the name of its signal"));
}

TEST_CASE("can_to_csv fails without its DBC") {
  const Scratch folder;
  folder.write("can.log", "(1.0) can0 001#03\n");
  const Outcome outcome = run_tactus({"run", source_dir() / "diagrams/can_to_csv.yaml", "--offline",
                                      "--set", "file=can.log", "--set", "dbc=absent.dbc"},
                                     folder.path());
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err, has("absent.dbc: there is no such file"));
}

TEST_CASE("one frame may give more rows than a buffer holds") {
  const Scratch folder;
  std::string dbc = "BO_ 1 M: 1 X\n";
  for (int i = 0; i < 5000; ++i)
    dbc += " SG_ S" + std::to_string(i) + " : 0|8@1+ (1,0) [0|0] \"\" X\n";
  folder.write("a.dbc", dbc);
  folder.write("a.log", "(1.0) can0 001#01\n(1.0) can0 001#02\n(1.1) can0 001#03\n");
  const Texts settings{"file=a.log", "dbc=a.dbc", "out=-"};
  const std::string offline = run_tool(folder, "can_to_csv.yaml", settings).out;
  CHECK(std::ranges::count(offline, '\n') == 1 + 3 * 5000);
  CHECK((run_tool(folder, "can_to_csv.yaml", settings, live).out == offline));
}

TEST_CASE("j1939_to_csv gives the same rows of a real ride offline and live") {
  if (!have_data()) return;
  const Scratch folder;
  const Texts settings{"file=" + (data_dir() / "j1939/motorcycle_ride.log").string(), "out=-"};
  const std::string offline = run_tool(folder, "j1939_to_csv.yaml", settings).out;
  CHECK(offline.starts_with("time_s,pgn,sa,spn,value,unit"));
  CHECK((run_tool(folder, "j1939_to_csv.yaml", settings, live).out == offline));
  double fastest = 0;
  for (const std::string& line : split(offline)) {
    if (line.find(",84,") == std::string::npos) continue;
    if (const Texts cells = split(line, ','); cells[3] == "84") {
      fastest = std::max(fastest, std::stod(cells[4]));
    }
  }
  CHECK(fastest == Approx(83).margin(1));
}

TEST_CASE("the raw frames of comma2k19 give its wheel speeds and feed the filter") {
  if (!have_data()) return;
  const Scratch folder;
  const std::filesystem::path drive = data_dir() / "drives/comma2k19_highway";
  run_tool(folder, "can_drive.yaml", {"drive=" + drive.string(), "out=."});
  const auto got = read_rows(folder / "wheels.csv");
  const auto want = read_rows(drive / "wheels.csv");
  REQUIRE(got.size() == want.size());
  double worst = 0;
  for (std::size_t i = 0; i < want.size(); ++i) {
    for (const auto& [column, cell] : want[i]) {
      worst = std::max(worst, std::abs(std::stod(got[i].at(column)) - std::stod(cell)));
    }
  }
  CHECK(worst <= 0.5e-4);  // The file has four decimals.
  CHECK(compare(read_track(folder / "filtered.csv"), read_track(drive / "reference.csv")).rmse <=
        0.9);
}

TEST_CASE("the socket waits for an interface that is down and then sends and receives") {
  const Scratch folder;
  folder.write("down", "");
  folder.write("a.dbc", "BO_ 1 M: 1 X\n SG_ S : 0|8@1+ (1,0) [0|0] \"\" X\n");
  folder.write("a.yaml", R"(tactus: 1
components:
  encoder:
    type: can.dbc_encoder
    properties: {dbc: a.dbc, message: M, rate: 100 Hz, constants: {S: 42}}
  socket: {type: can.socket, properties: {interface: echo0, bus: 3}}
  log: {type: can.log_writer, properties: {file: out.log}}
wires: [encoder.out -> socket.in, socket.out -> log.in]
)");
  Program program{{tactus_program(), "run", "a.yaml"},
                  folder.path(),
                  {"LD_PRELOAD=" ECHO_BUS, "ASAN_OPTIONS=verify_asan_link_order=0"}};
  const auto holds = [](const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
  };
  wait_until([&] { return holds(program.err(), "sudo ip link set echo0 up"); });
  std::filesystem::remove(folder / "down");
  wait_until([&] { return holds(program.err(), "echo0 is there now"); });
  wait_until([&] { return holds(folder.read("out.log"), ") can3 001#2A\n"); });
  program.signal(SIGINT);
  CHECK_THAT(program.wait().err, has("outages"));
}
