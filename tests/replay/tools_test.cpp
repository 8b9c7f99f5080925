#include "desk.hpp"

using namespace test;

TEST_CASE("convert cuts by time and stream and compresses anew") {
  const Desk desk;
  desk.record({"--set", "record.split_time=2.5s"});
  desk.must({"convert", "a.mcap", "new/b.mcap", "--start", "2s", "--end", "3s", "--stream",
             "wave/out", "--compression", "lz4"});
  const json info = desk.info("new/b.mcap");
  CHECK(info["streams"].size() == 1);
  CHECK(info["ledgers"].size() == 1);
  CHECK(info["compression"] == json{"lz4"});
  CHECK(info["attachments"].size() == 1);
  CHECK(desk.play({"--offline", "--set", "tape.file=new/b.mcap", "--set", "tape.start=0.5s"}) ==
        from_to(250, 299));
}

TEST_CASE("no tool replaces a file unasked and none its input") {
  const Desk desk;
  desk.record({"--set", "record.split_time=5s"});
  desk.write("b.mcap", "mine");
  CHECK(desk.tactus({"convert", "a.mcap", "b.mcap"}).code == 2);
  CHECK(desk.tactus({"recover", "a.mcap", "-o", "b.mcap"}).code == 2);
  CHECK(desk.read("b.mcap") == "mine");
  for (const char* input : {"./a.mcap", "a.001.mcap"})
    CHECK_THAT(desk.tactus({"convert", "a.mcap", input, "--overwrite"}).err, has("is the input"));
  desk.must({"convert", "a.mcap", "b.mcap", "--overwrite"});
  desk.must({"diff", "a.mcap", "b.mcap"});
}

TEST_CASE("diff names the first difference and takes a tolerance") {
  const Desk desk;
  desk.record();
  desk.record({"--at", "2.25s: set gain.gain=1.001"}, "b.mcap");
  const Outcome outcome = desk.tactus({"diff", "a.mcap", "b.mcap"});
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.out, has("/gain/out: sample 225 at 2.25 s") && !has("/wave/out"));
  CHECK(desk.tactus({"diff", "a.mcap", "b.mcap", "--tolerance", "0.002"}).code == 0);
  CHECK(desk.tactus({"diff", "a.mcap", "b.mcap", "--stream", "/wave/out"}).code == 0);
}

TEST_CASE("each tool refuses what is no recording and names it") {
  const Desk desk;
  desk.write("empty.mcap", "");
  const std::string file = GENERATE("wave.yaml", "empty.mcap", "absent.mcap", ".");
  for (const Words& command :
       {Words{"info", file}, Words{"export", file, "--stream", "x"},
        Words{"convert", file, "b.mcap"}, Words{"recover", file}, Words{"diff", file, file},
        Words{"run", "wave.yaml", "--replay", file}}) {
    const Outcome outcome = desk.tactus(command);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.err, has(file + ": "));
  }
}

TEST_CASE("real bags and ROS 2 files are counted and converted and played whole") {
  if (!have_data()) return;
  const Desk desk;
  int files = 0;
  for (const char* folder : {"rosbag", "mcap/ros2"}) {
    for (const auto& entry : std::filesystem::directory_iterator{data_dir() / folder}) {
      const std::string file = entry.path();
      if (!file.ends_with(".bag") && !file.ends_with(".mcap")) continue;
      CAPTURE(file, ++files);
      const json info = desk.info(file);
      CHECK(info["complete"] == true);
      CHECK(info["message_count"] ==
            json::parse(read_file(file + ".expected.json"))["message_count"]);
      desk.must({"convert", file, "b.mcap", "--overwrite"});
      CHECK(desk.info("b.mcap")["streams"] == info["streams"]);
      desk.must({"diff", file, "b.mcap"});

      std::string sinks;
      std::string wires;
      int playable = 0;
      for (const json& stream : info["streams"]) {
        if (!stream.contains("sample_type")) continue;
        const std::string name = stream["name"];
        const std::string sink = "s" + std::to_string(sinks.size());
        sinks.append("  ").append(sink).append(": {type: core.sink}\n");
        wires.append("tape.")
            .append(name.substr(name.starts_with('/') ? 1 : 0))
            .append(" -> ")
            .append(sink)
            .append(".in, ");
        playable += stream["count"].get<int>();
      }
      desk.write("all.yaml", std::string{"tactus: 1\ncomponents:\n  tape: {type: record.player}\n"}
                                 .append(sinks)
                                 .append("wires: [")
                                 .append(wires)
                                 .append("]\n"));
      const json report = json::parse(
          desk.must({"run", "all.yaml", "--offline", "--set", "tape.file=" + file, "--report", "-"})
              .out);
      for (const json& wire : report["wires"]) playable -= wire["delivered"].get<int>();
      // The two images of one file are stubs, which must be refused.
      CHECK(playable == (file.ends_with("all_common_types.mcap") ? 2 : 0));
      CHECK(report["components"][0]["counters"]["undecodable"] == playable);
    }
  }
  CHECK(files > 6);
}

TEST_CASE("a joined copy takes no parts and a recording without its last part is incomplete") {
  const Desk desk;
  desk.record({"--set", "record.split_time=4s"});
  desk.must({"convert", "a.mcap", "joined.mcap"});
  std::filesystem::remove(desk / "a.002.mcap");
  CHECK(desk.info()["complete"] == false);
  std::filesystem::rename(desk / "joined.mcap", desk / "a.mcap");
  CHECK(desk.info()["message_count"] == 2000);
  CHECK(desk.info()["complete"] == true);
}

TEST_CASE("a conversion that cannot be written leaves nothing behind") {
  const Desk desk;
  desk.record();
  const Outcome outcome =
      Program{{"/bin/bash", "-c", R"(ulimit -f 8; exec "$0" convert a.mcap new/b.mcap)",
               tactus_program()},
              desk.path()}
          .wait();
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err, has("File too large"));
  CHECK(is_empty(desk.path() / "new"));
}
