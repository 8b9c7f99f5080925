#include "desk.hpp"

using namespace test;

TEST_CASE("a replay of the demo's sensors gives the fused output bit for bit") {
  const Desk desk;
  const Words demo{"run", example("demo.yaml"), "--offline"};
  const std::string printed = desk.must(demo + Words{"--record", "all.mcap"}).out;
  desk.must({"convert", "all.mcap", "car.mcap", "--stream", "car/gnss", "--stream", "car/imu",
             "--stream", "car/speed", "--stream", "car/truth"});
  // Another seed would show if the car were still there.
  const Outcome again = desk.must(demo + Words{"--replay", GENERATE("car.mcap", "all.mcap"),
                                               "--record", "again.mcap", "--seed", "5"});
  CHECK_THAT(again.err, has("stands in for 'car'\n"));
  CHECK(again.out == printed);
  desk.must({"diff", "all.mcap", "again.mcap"});

  desk.must(demo +
            Words{"--replay", "car.mcap", "--record", "other.mcap", "--set", "ekf.tuning=tight"});
  const Outcome differs = desk.tactus({"diff", "all.mcap", "other.mcap"});
  CHECK(differs.code == 1);
  CHECK_THAT(differs.out, has("/ekf/out: sample") && !has("/car/"));
}

TEST_CASE("a live recording replays the same each time") {
  const Desk desk;
  desk.must(
      {"run", example("demo.yaml"), "--speed", "20", "--duration", "6s", "--record", "live.mcap"});
  for (const char* file : {"a.mcap", "b.mcap"})
    desk.must(
        {"run", example("demo.yaml"), "--offline", "--replay", "live.mcap", "--record", file});
  desk.must({"diff", "a.mcap", "b.mcap"});
  desk.must({"diff", "live.mcap", "a.mcap", "--stream", "/car/imu", "--stream", "/local/out"});
}

TEST_CASE("a replay takes over as far downstream as it has to and leaves out what only fed that") {
  const Desk desk;
  desk.record({"--set", "gain.gain=2"});
  desk.must({"convert", "a.mcap", "gain.mcap", "--stream", "/gain/out"});
  const Words choice = GENERATE(Words{"gain.mcap"}, Words{"a.mcap", "--replace", "gain"});
  const json report = json::parse(desk.must(Words{"run", "wave.yaml", "--offline", "--report", "-",
                                                  "--set", "replay.end=1s", "--replay"} +
                                            choice)
                                      .out);
  REQUIRE(report["components"].size() == 2);
  CHECK(report["components"][0]["name"] == "gain");
  CHECK(report["components"][0]["type"] == "record.player");
  CHECK(report["wires"][0]["delivered"] == 100);

  CHECK_THAT(desk.tactus({"run", "wave.yaml", "--replay", "a.mcap", "--replace", "gian"}).err,
             has("did you mean 'gain'"));
  CHECK_THAT(desk.tactus({"run", example("demo.yaml"), "--replay", "a.mcap"}).err,
             has("has no stream that is named"));
}

TEST_CASE("a stream that was not recorded stops only what needs it") {
  const Desk desk;
  desk.must({"run", example("demo.yaml"), "--offline", "--duration", "3s", "--record", "all.mcap"});
  desk.must({"convert", "all.mcap", "gnss.mcap", "--stream", "/car/gnss"});
  const Outcome outcome = desk.must(
      {"run", example("demo.yaml"), "--offline", "--replay", "gnss.mcap", "--record", "a.mcap"});
  CHECK_THAT(outcome.err, has("gnss.mcap has no stream /car/truth"));
  CHECK(Desk::ticks(desk.must({"export", "a.mcap", "--stream", "/ekf/out"}).out).size() > 50);
}

TEST_CASE("after a loop or a seek the filter takes its data and the synchronizer goes on") {
  const Desk desk;
  desk.must({"run", example("demo.yaml"), "--offline", "--record", "a.mcap"});
  desk.write("play.yaml", R"(tactus: 1
components:
  tape: {type: record.player, properties: {file: a.mcap}}
  ekf: {type: fusion.vehicle_ekf}
  pair: {type: core.synchronizer}
  log: {type: io.csv_writer, properties: {file: "-"}}
  pairs: {type: io.csv_writer, properties: {file: pairs.csv}}
wires:
  - tape.local/out -> ekf.gnss
  - tape.car/imu -> ekf.imu
  - tape.car/speed -> ekf.speed
  - ekf.out -> log.in
  - tape.car/gnss -> pair.in1
  - tape.car/speed -> pair.in2
  - pair.out1 -> pairs.in
)");
  const auto rows = [&](const Words& options) {
    const Outcome outcome = desk.must(Words{"run", "play.yaml", "--offline"} + options);
    CHECK_THAT(outcome.err, !has("warning") && !has("left data out"));
    return outcome.out.substr(outcome.out.find('\n') + 1);
  };
  const auto pairs = [&] { return Desk::ticks(desk.read("pairs.csv")).size(); };
  const std::string straight = rows({});
  CHECK(pairs() == 151);
  CHECK((rows({"--loop", "--duration", "60.015s"}) == straight + straight));
  CHECK(pairs() == 2 * 151);
  CHECK(rows({"--at", "20s: seek exact 12 s"}).ends_with(straight));

  CHECK(Desk::ticks(rows({"--at", "20s: seek 10 s"})).size() == 400 + 401);
  CHECK(pairs() == 100 + 101);
}

TEST_CASE("the Husky's bag goes through the filter") {
  if (!have_data()) return;
  const Desk desk;
  const std::string bag = data_dir() / "rosbag/husky_imu_odom_fix.bag";
  const Outcome outcome =
      desk.must({"run", example("ros_bag.yaml"), "--offline", "--set", "file=" + bag});
  CHECK_THAT(outcome.err, has("none lost") && !has("warning") && !has("left data out"));

  std::map<double, Words> poses;
  for (const std::string& row : split(desk.read("result/filtered.csv"))) {
    if (!row.empty() && !row.starts_with("time_s")) poses[std::stod(row)] = split(row, ',');
  }
  CHECK(poses.size() > 395 * 20);
  const Words fixes = split(desk.must({"export", bag, "--stream", "/fix"}).out);
  double worst = 0;
  for (std::size_t i = 1; i < 989; ++i) {
    const Words fix = split(fixes.at(i), ',');
    const Words& pose = poses.lower_bound(std::stod(fix[0]))->second;
    const double north = (std::stod(pose.at(1)) - std::stod(fix.at(7))) * 111e3;
    const double east = (std::stod(pose.at(2)) - std::stod(fix.at(8))) * 82e3;
    worst = std::max(worst, std::hypot(north, east));
  }
  CHECK(worst < 2);
}

TEST_CASE(
    "a replay lasts as long as its streams did and finds a cached sample from before its start") {
  const Desk desk;
  std::string fixes = "time_s,lat_deg,lon_deg\n";
  for (int i = 0; i < 30; ++i)
    fixes += std::to_string(i) + ',' + std::to_string(45 + i * 1e-4) + ",7\n";
  desk.write("drive/gnss.csv", fixes);
  const Words drive{"run", example("drive.yaml"), "--offline"};
  desk.must(drive + Words{"--set", "drive=drive", "--set", "imu_axes=FRD", "--duration", "20.9s",
                          "--record", "a.mcap"});
  const std::string fused = desk.read("result/filtered.csv");
  const Words replay = drive + Words{"--replay", "a.mcap"};
  CHECK_THAT(desk.must(replay + GENERATE(Words{}, Words{"--duration", "20.9s"})).err,
             has("--set imu_axes=FRD, which this run lacks"));
  CHECK(desk.read("result/filtered.csv") == fused);

  desk.must(replay + Words{"--replace", "local", "--replace", "imu", "--replace", "speed", "--set",
                           "replay.start=10s"});
  CHECK(Desk::ticks(desk.read("result/filtered.csv")).size() == 218);
}

TEST_CASE("a replay points out what it ignores and what it does not replace") {
  const Desk desk;
  desk.record({"--at", "0s: halt wave.out"});
  CHECK_THAT(
      desk.must({"run", "wave.yaml", "--offline", "--replay", "a.mcap", "--set", "wave.count=3"})
          .err,
      has("--set wave.count: warning: has no effect"));
  desk.write("more.yaml", R"(tactus: 1
components:
  wave: {type: core.signal}
  other: {type: core.signal, properties: {count: 1}}
  both: {type: core.merge}
wires: [wave.out -> both.in1, other.out -> both.in2]
)");
  CHECK_THAT(desk.must({"run", "more.yaml", "--offline", "--replay", "a.mcap"}).err,
             has("has nothing of 'other'"));
}
