#include "support/nmea.hpp"

#include <numbers>
#include <random>

#include <tactus/harness.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/packages.hpp"
#include "support/program.hpp"

namespace nmea_test {

using namespace std::chrono_literals;
using namespace tactus;
using test::gga;
using test::rmc;
using test::sentence;
using Rows = std::vector<std::vector<std::string>>;

constexpr Time new_year_2021 = 1'609'459'200s;

struct Receiver {
  Harness nmea{test::builtin("gnss.nmea")};

  void send(std::string_view bytes, Time time = no_time) {
    if (time != no_time) nmea.wire<Bytes>("in").run_until(time);
    nmea.send("in", Bytes{}, {bytes.begin(), bytes.end()}, time);
  }
  std::vector<GnssFix> all() {
    nmea.stop();
    return nmea.values<GnssFix>("out");
  }
};

std::vector<GnssFix> decode(const std::string& bytes) {
  Receiver receiver;
  receiver.send(bytes);
  return receiver.all();
}

Rows rows_of(const std::string& csv) {
  Rows rows;
  for (const std::string& line : test::split(csv)) {
    if (!line.empty()) rows.push_back(test::split(line, ','));
  }
  rows.erase(rows.begin());
  return rows;
}

test::Outcome to_csv(const std::string& file) {
  return test::run_tactus({"run", test::source_dir() / "diagrams/nmea_to_csv.yaml", "--offline",
                           "--set", "file=" + file, "--set", "out=-"},
                          "/");
}

TEST_CASE("the sentences of an epoch give one fix in any order and however they are cut") {
  std::mt19937 chance{GENERATE(range(0U, 60U))};
  std::array<std::size_t, 7> order{0, 1, 2, 3, 4, 5, 6};
  std::ranges::shuffle(order, chance);
  std::string bytes;
  for (int i = 0; i < 4; ++i) {
    const std::string time = "12000" + std::to_string(i) + ".5";
    const std::string number = std::to_string(i + 1);
    const std::string errors = ",1,1,1,0," + number + ",0.5,2";
    const std::array sentences{gga(time + "00"),
                               rmc(time),
                               sentence("GPVTG,90.0,T,,M,10.0,N,18.52,K,A"),
                               sentence(("GNGST," + time).append(errors)),
                               sentence("GLGSA,A,3,01,02,,,,,,,,,,,2.5,1.3,2.1"),
                               sentence("HEHDT," + number + ",T"),
                               sentence("GPZDA," + time + ",31,12,2020,,")};
    for (const std::size_t which : order)
      bytes += sentences.at(which) + std::string{"\xB5\x62$\x01\x00*\xFF", chance() % 8};
  }
  Receiver receiver;
  for (std::size_t at = 0, size = 0; at < bytes.size(); at += size)
    receiver.send(std::string_view{bytes}.substr(at, size = 1 + chance() % 40));

  const std::vector<GnssFix> fixes = receiver.all();
  REQUIRE(fixes.size() == 4);
  for (int i = 0; i < 4; ++i) {
    const GnssFix& fix = fixes[i];
    CHECK(fix.utc == new_year_2021 - 12h + i * 1s + 500ms);
    CHECK(fix.lat == Approx(48.1173).epsilon(1e-14));
    CHECK(fix.alt == 545.4);
    CHECK(fix.hdop == 0.9);
    CHECK(fix.speed == Approx(5.14444));
    CHECK(fix.bearing == Approx(std::numbers::pi / 2));
    CHECK(fix.std_north == i + 1);
    CHECK(fix.heading == Approx((i + 1) * std::numbers::pi / 180));
  }
  CHECK(receiver.nmea.count("bad_sentences") == 0);
}

TEST_CASE("empty fields give no fix and no warning") {
  Receiver receiver;
  for (int i = 0; i < 500; ++i) receiver.send("$GPGGA,,,,,,0,,,,,,,,*66\r\n");
  receiver.send(sentence("GPGGA,120000,,,,,1,,,,,,,,") + sentence("GPRMC,120001,A,,,,,,,311220,,") +
                sentence("GPGGA,120002,0000.000,N,00000.000,E,0,,,,,,,,"));
  CHECK(receiver.all().empty());
  CHECK(receiver.nmea.warnings().empty());
  CHECK(receiver.nmea.count("no_fix") == 503);
}

TEST_CASE("bad and cut sentences are counted and cost only themselves") {
  Receiver receiver;
  std::string wrong = gga("120001");
  wrong[20] ^= 1;
  receiver.send(gga("120000") + wrong + gga("120002").substr(0, 30) + gga("120003") +
                "$GPGGA,120004,4807.038,N,01130.000,E,1,,,,,,,,\r\n" +
                sentence("PGRMC,120005,A,4807.038,N,01130.000,E"));
  CHECK(receiver.all().size() == 2);
  CHECK(receiver.nmea.count("bad_sentences") == 3);

  Receiver old;
  old.nmea.set("require_checksum", false);
  old.send("$GPGGA,120004,4807.038,N,01130.000,E,1,,,,,,,,\r\n" + wrong);
  CHECK(old.all().size() == 1);

  Receiver garbled;
  for (int i = 0; i < 100; ++i) garbled.send(std::string(100, '\xF8'));
  REQUIRE(garbled.nmea.warnings().size() == 1);
  CHECK_THAT(garbled.nmea.warnings()[0], has("baud rate"));
}

TEST_CASE("positions take any number of decimals and all hemispheres and no nonsense") {
  const auto fix = [](const std::string& position) {
    return decode(sentence("GBGGA,010203," + position + ",4,12,,-5,M,,M,,"));
  };
  const GnssFix south = fix("3351.123456789012345,S,15112,W").at(0);
  CHECK(south.lat == Approx(-(33 + 51.123456789012345 / 60)).epsilon(1e-15));
  CHECK(south.lon == -151.2);
  CHECK(south.quality == FixQuality::rtk_fixed);
  CHECK(std::isnan(south.geoid_separation));
  CHECK(fix("130.0,N,006.0,E").at(0).lon == 0.1);
  for (const char* position :
       {"9100.0,N,00000.0,E", "4875.0,N,01100.0,E", "4807.0,,01100.0,E", "nan,N,inf,E",
        "48.1173,N,11.5167,E", "0000.0,N,00000.0,E", "-4807.0,N,1e2,E"})
    CHECK(fix(position).empty());
}

TEST_CASE("the date goes on over midnight with or without a new one") {
  const std::string next =
      GENERATE(gga("000000"), gga("000000") + rmc("000000", "010121"), rmc("000000"));
  const auto fixes = decode(rmc("235958") + gga("235959") + next + gga("000001"));
  REQUIRE(fixes.size() == 4);
  for (int i = 0; i < 4; ++i) CHECK(fixes[i].utc == new_year_2021 + (i - 2) * 1s);
}

TEST_CASE("a lost sentence does not shift those without a time") {
  const auto hdt = [](int degrees) { return sentence("GPHDT," + std::to_string(degrees) + ",T"); };
  const auto leading = decode(hdt(1) + gga("120001") + gga("120002") + hdt(3) + gga("120003"));
  CHECK(std::isnan(leading.at(1).heading));
  CHECK(leading.at(2).heading == Approx(3 * leading[0].heading));
  const auto trailing = decode(gga("120001") + hdt(1) + hdt(2) + gga("120003") + hdt(3));
  CHECK(trailing.at(1).heading == Approx(3 * trailing[0].heading));

  Receiver joined_late;
  joined_late.send(hdt(9) + gga("120001") + hdt(1), 1s);
  joined_late.send(gga("120002") + hdt(2), 2s);
  CHECK(joined_late.all().at(1).heading == Approx(2 * leading[0].heading));
}

TEST_CASE("the ways of odd receivers give one right fix") {
  const auto only = [](const std::string& bytes) {
    const std::vector<GnssFix> fixes = decode(bytes);
    REQUIRE(fixes.size() == 1);
    return fixes[0];
  };
  const Time noon = new_year_2021 - 12h;
  CHECK(only(rmc("120000.12") + gga("120000.125")).utc == noon + 125ms);
  CHECK(only(rmc("90000")).utc == noon - 3h);
  CHECK(only(sentence("GPGGA,120000,,,,,,,,,,,,,") + rmc("120000")).speed > 5);
  CHECK(only(sentence("GPGGA,120000,4807.0,N,01130.0,E,1,8,1,1000,F,,M,,")).alt == 304.8);
  CHECK(
      only(rmc("120000") + sentence("GNGNS,120000,4807.0,N,01130.0,E,NAR,12,0.9,5,46,,")).quality ==
      FixQuality::rtk_fixed);
  CHECK(only(sentence("GPRMC,235950,V,,,,,,,050180,,") + gga("120000")).utc == no_time);
  CHECK(only(rmc("120000") + sentence("GPZDA,090000,03,01,2021,,")).utc == noon);
}

TEST_CASE("a fix goes out at the pause after its epoch and is stamped with its first byte") {
  Receiver receiver;
  receiver.nmea.set("latency", 40ms);
  for (const int second : {1, 2, 3}) {
    const std::string time = "12000" + std::to_string(second);
    receiver.send(gga(time).substr(0, 9), second * 1s);
    receiver.send(gga(time).substr(9), second * 1s + 10ms);
    receiver.send(rmc(time), second * 1s + (second == 3 ? 300ms : 20ms));
  }
  receiver.nmea.run_until(4s);
  const auto fixes = receiver.nmea.samples<GnssFix>("out");
  REQUIRE(fixes.size() == 3);
  CHECK(fixes[1].timestamp() == 1960ms);
  CHECK(fixes[1].issued() == 2045ms);
  CHECK(fixes[2].issued() == 3325ms);  // It has waited for the RMC that the others had.
  CHECK(fixes[2]->speed > 5);
}

TEST_CASE("a log's first fixes get their date from a later sentence and a log with none says so") {
  const test::Scratch folder;
  const Rows dated = rows_of(
      to_csv(folder.write("a", gga("235959") + gga("000000") + rmc("000000", "010121"))).out);
  CHECK(dated.at(0).at(0) == "1609459199");
  const test::Outcome dateless = to_csv(folder.write("b", gga("235959") + gga("000000")));
  CHECK(rows_of(dateless.out).at(1).at(0) == "86400");
  CHECK_THAT(dateless.err, has("has no date"));
  CHECK_THAT(to_csv(folder.write("c", "time,lat\n1,2\n")).err, has("holds no NMEA sentence"));
  CHECK(to_csv(folder.write("d", "$GPGGA,,,,,,0,,,,,,,,*66\n")).code == 0);
}

TEST_CASE("each real log gives the fixes of its GGA and RMC sentences from the file and as bytes") {
  if (!test::have_data()) return;
  int logs = 0;
  for (const auto& entry : std::filesystem::directory_iterator{test::data_dir() / "nmea"}) {
    if (entry.path().extension() != ".log") continue;
    CAPTURE(entry.path(), ++logs);
    const auto expected = [&](const char* suffix) {
      return rows_of(
          test::read_file(std::filesystem::path{entry.path()}.replace_extension(suffix)));
    };
    const auto millisecond = [](const std::string& time) {
      return std::lround(1000 * (3600 * std::stod(time) + 60 * std::stod(time.substr(3)) +
                                 std::stod(time.substr(6))));
    };
    std::map<long, std::vector<std::string>> wanted;
    for (const auto& row : expected(".rmc.csv")) {
      if (row[2] == "A") wanted[millisecond(row[0])] = {row[3], row[4]};
    }
    for (const auto& row : expected(".gga.csv")) {
      if (row[4] != "0") wanted[millisecond(row[0])] = {row[1], row[2], row[3], row[4]};
      if (row[4] == "0" && !row[0].empty()) wanted.erase(millisecond(row[0]));
    }

    const Rows rows = rows_of(to_csv(entry.path()).out);
    CHECK(rows.size() == wanted.size());
    for (const auto& row : rows) {
      const std::vector<std::string>& values =
          wanted.at(std::lround(1000 * std::fmod(std::stod(row[0]), 86400)));
      for (std::size_t i = 0; i < values.size(); ++i)
        CHECK(std::stod(row.at(i + 1)) == Approx(std::stod(values[i])).margin(1e-9).epsilon(0));
    }
    const std::vector<GnssFix> streamed = decode(test::read_file(entry.path()));
    REQUIRE(streamed.size() == rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) CHECK(streamed[i].lat == std::stod(rows[i][1]));
  }
  CHECK(logs == 13);
}

}  // namespace nmea_test
