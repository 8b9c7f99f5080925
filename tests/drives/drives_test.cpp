// Recorded drives through drive.yaml. `test_drives -s` shows the measured errors.

#include <algorithm>
#include <cmath>

#include "examples.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/figures.hpp"
#include "support/program.hpp"
#include "track.hpp"

namespace {

using test::Cells;
using test::diagram;

constexpr double kingston_start = 152142;
constexpr double kingston_moves = kingston_start + 528;

/// A copy of a recorded drive, which a test may spoil, and what drive.yaml makes of it.
class Drive {
public:
  Drive(const std::string& name, std::string axes)
      : original_(test::data_dir() / "drives" / name), axes_(std::move(axes)) {
    for (const std::string file : {"gnss.csv", "imu.csv", "can_speed.csv"}) {
      if (exists(original_ / file))
        folder_.write("my drive/" + file, test::read_file(original_ / file));
    }
  }

  void remove(const std::string& file) { std::filesystem::remove(folder_ / ("my drive/" + file)); }

  /// `change` gets each line's cells and its time, which is NaN for the header. It may clear them.
  void edit(const std::string& file, const std::function<void(Cells&, double)>& change) {
    std::string result;
    for (const std::string& line : test::split(folder_.read("my drive/" + file))) {
      if (line.empty()) continue;
      Cells cells = test::split(line, ',');
      change(cells, result.empty() ? NAN : std::stod(cells[0]));
      for (const std::string& cell : cells) result += cell + (&cell == &cells.back() ? '\n' : ',');
    }
    folder_.write("my drive/" + file, result);
  }

  test::Outcome run(const Cells& options = {"--offline"}) {
    Cells arguments{"run",   diagram("drive.yaml"), "--set", "drive=my drive",
                    "--set", "imu_axes=" + axes_,   "--set", "out=fused"};
    arguments.insert(arguments.end(), options.begin(), options.end());
    return test::run_tactus(arguments, folder_.path());
  }

  /// Also checks that the track spans the fixes, at 10 Hz or more.
  test::Track fuse(const Cells& options = {"--offline"}) {
    const test::Outcome outcome = run(options);
    INFO(outcome.err);
    REQUIRE(outcome.code == 0);
    return whole_track("filtered.csv");
  }

  /// Of the last run, with the same checks.
  test::Track smoothed() const { return whole_track("smoothed.csv"); }
  /// As the last run saw it at its end.
  double latency() const { return test::read_table(folder_ / "fused/offsets.csv").back().at(5); }

  std::string output() const { return folder_.read("fused/filtered.csv"); }
  test::Track reference() const { return test::read_track(original_ / "reference.csv"); }
  test::Track fixes() const { return test::read_track(original_ / "gnss.csv"); }

private:
  test::Track whole_track(const std::string& file) const {
    test::Track track = test::read_track(folder_ / ("fused/" + file));
    const test::Track fixes = test::read_track(folder_ / "my drive/gnss.csv");
    REQUIRE(track.at(0).time == fixes.front().time);
    REQUIRE(track.back().time > fixes.back().time - 0.1);
    REQUIRE(test::longest_step(track) < 0.1);
    return track;
  }

  std::filesystem::path original_;
  std::string axes_;
  test::Scratch folder_;
};

}  // namespace

TEST_CASE("Kingston is within 3 m RMSE over the whole drive and once moving", "[accuracy]") {
  if (!test::have_data()) return;
  Drive drive{"kingston_city_a", "RFU"};
  const test::Track track = drive.fuse();
  CHECK(compare(track, drive.reference()).rmse <= 3.0);
  CHECK(compare(track, drive.reference(), kingston_moves).rmse <= 3.0);
  CHECK(compare(drive.fixes(), drive.reference(), kingston_moves).rmse > 5);
  CHECK(compare(drive.smoothed(), drive.reference()).rmse <= 2.3);
  test::report({100, "Kingston once moving, smoother: RMSE", "m", test::at_most(2.3)},
               compare(drive.smoothed(), drive.reference(), kingston_moves).rmse);
}

TEST_CASE("Kingston's worst 30 s outage costs the filter under 30 m and the smoother under 10 m",
          "[accuracy]") {
  if (!test::have_data()) return;
  // Between them, the four runs leave out every fix from 30 s after the car first moves. Before
  // that the filter has no heading to reckon with.
  double filter = 0;
  double smoother = 0;
  for (const int phase : {30, 60, 90, 120}) {
    Drive drive{"kingston_city_a", "RFU"};
    const auto is_out = [&](double time) {
      return time >= kingston_moves + phase && std::fmod(time - kingston_moves - phase, 120) < 30;
    };
    drive.edit("gnss.csv", [&](Cells& cells, double time) {
      if (is_out(time)) cells.clear();
    });
    test::Track reference = drive.reference();
    std::erase_if(reference, [&](const test::Place& place) { return !is_out(place.time); });
    filter = test::worse(filter, compare(drive.fuse(), reference).worst);
    smoother = test::worse(smoother, compare(drive.smoothed(), reference).worst);
  }
  test::report({101, "Kingston, worst error in any 30 s outage: filter", "m", test::at_most(30)},
               filter);
  test::report({102, "The same, smoother", "m", test::at_most(10)}, smoother);
}

TEST_CASE("the smoother crosses an outage over Kingston's first 30 s of motion") {
  if (!test::have_data()) return;
  Drive drive{"kingston_city_a", "RFU"};
  drive.edit("gnss.csv", [](Cells& cells, double time) {
    if (time >= kingston_moves && time < kingston_moves + 30) cells.clear();
  });
  drive.fuse();
  CHECK(compare(drive.smoothed(), drive.reference()).worst <= 10);
}

TEST_CASE("the comma2k19 highway is within 0.9 m RMSE with the latency estimated", "[accuracy]") {
  if (!test::have_data()) return;
  Drive drive{"comma2k19_highway", "FRD"};
  CHECK(compare(drive.fuse({"--offline", "--set", "estimate_latency=true"}), drive.reference())
            .rmse <= 0.9);
  CHECK(compare(drive.fixes(), drive.reference()).rmse > 1.2);
  test::report({110, "comma2k19, latency estimated, smoother: RMSE", "m", test::at_most(0.7)},
               compare(drive.smoothed(), drive.reference()).rmse);

  const double latency = drive.latency();
  drive.edit("gnss.csv", [](Cells& cells, double time) {
    if (!std::isnan(time)) cells[0] = std::to_string(time + 0.2);
  });
  drive.fuse({"--offline", "--set", "estimate_latency=true"});
  test::report({111, "Rise of that estimate with 200 ms added to the fixes", "ms", {180, 220}},
               1e3 * (drive.latency() - latency));
}

TEST_CASE("Colorado stays on its RTK track with no speed signal") {
  if (!test::have_data()) return;
  Drive drive{"colorado_rtk", "BRU"};
  const test::Errors errors = compare(drive.fuse(), drive.fixes());
  CHECK(errors.rmse < 0.1);
  CHECK(errors.worst < 0.5);
  CHECK(compare(drive.smoothed(), drive.fixes()).rmse < 0.1);
}

TEST_CASE("Dresden stays on its track with an accelerometer of the opposite sign") {
  if (!test::have_data()) return;
  Drive drive{"dresden_city", GENERATE("FLU", "FRD", "BRU")};
  const test::Errors errors = compare(drive.fuse(), drive.fixes());
  CHECK(errors.rmse < 3);
  CHECK(errors.worst < 15);
  CHECK(compare(drive.smoothed(), drive.fixes()).rmse < 3);
}

TEST_CASE("Kingston stays within 3 m with a part of its sensors") {
  if (!test::have_data()) return;
  Drive drive{"kingston_city_a", "RFU"};
  SECTION("fixes alone") {
    drive.remove("imu.csv");
    drive.remove("can_speed.csv");
  }
  SECTION("only the gyro's z of the IMU") {
    drive.edit("imu.csv", [](Cells& cells, double) { cells = {cells[0], cells[6]}; });
  }
  SECTION("fixes with no speed and bearing") {
    drive.edit("gnss.csv",
               [](Cells& cells, double) { cells.erase(cells.begin() + 4, cells.begin() + 6); });
  }
  SECTION("no fixes for 30 s of every 2 min") {
    drive.edit("gnss.csv", [](Cells& cells, double time) {
      if (std::fmod(time - kingston_start, 120) >= 90) cells.clear();
    });
  }
  CHECK(compare(drive.fuse(), drive.reference(), kingston_moves).rmse <= 3.0);
  CHECK(compare(drive.smoothed(), drive.reference(), kingston_moves).rmse <= 2.3);
}

TEST_CASE("cutting the input leaves the earlier rows as they were") {
  if (!test::have_data()) return;
  Drive drive{"comma2k19_highway", "FRD"};
  Cells files{"gnss.csv", "imu.csv", "can_speed.csv"};
  if (GENERATE(false, true)) {
    for (; files.size() > 1; files.pop_back()) drive.remove(files.back());
  }
  drive.fuse();
  const std::string whole = drive.output();

  for (const std::string& file : files) {
    drive.edit(file, [](Cells& cells, double time) {
      if (time > 46440) cells.clear();
    });
  }
  drive.fuse();
  CHECK(drive.output().size() > whole.size() / 3);
  CHECK(whole.starts_with(drive.output()));
}

TEST_CASE("empty cells and repeated rows and stray times in the files do not spoil the track") {
  if (!test::have_data()) return;
  Drive drive{"kingston_city_a", "RFU"};
  for (const std::string file : {"gnss.csv", "imu.csv", "can_speed.csv"}) {
    int row = 0;
    drive.edit(file, [&](Cells& cells, double time) {
      if (++row < 10) return;
      if (row % 37 == 0) cells.back() = row % 2 == 0 ? "" : "NaN";
      if (row % 101 == 0) cells[0] = std::to_string(time - 1);
      if (row % 307 == 0) cells[0] = std::to_string(time - 40);
      if (row == 1000) cells[0] = "1e9";
    });
  }
  CHECK(compare(drive.fuse(), drive.reference(), kingston_moves).rmse <= 3.0);
  CHECK(compare(drive.smoothed(), drive.reference(), kingston_moves).rmse <= 2.3);
}

TEST_CASE("wrong IMU axes are refused before anything runs") {
  const test::Scratch folder;
  folder.write("gnss.csv", "time_s,lat_deg,lon_deg\n0,45,7\n");
  const test::Outcome outcome = test::run_tactus(
      {"run", diagram("drive.yaml"), "--set", "drive=.", "--set", "imu_axes=FFU"}, folder.path());
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.err, has("'FFU'"));
}
