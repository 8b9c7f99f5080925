#include <bit>
#include <csignal>
#include <numbers>
#include <random>

#include <sys/resource.h>

#include <tactus/reflect.hpp>

#include "reading.hpp"
#include "support/catch.hpp"

using namespace tactus;
using namespace std::literals;

namespace {

struct Writing {
  explicit Writing(const Mapping& columns = {}) {
    writer.set("file", folder / "out.csv").set("columns", columns);
  }
  void send_text(std::string_view text) {
    writer.send("in", Text{}, std::vector<char>(text.begin(), text.end()));
  }
  std::string finish() {
    writer.stop();
    return folder.read("out.csv");
  }

  test::Scratch folder;
  Harness writer{test::builtin("io.csv_writer")};
};

struct Everything {
  double real;
  float single;
  std::int64_t whole;
  std::uint64_t count;
  Time time;
  bool flag;
  std::array<char, 8> label;

  static void describe(Fields<Everything>& f) {
    f.name("test.everything").add("real", &Everything::real).add("=single", &Everything::single);
    f.add("whole_km", &Everything::whole, "m").add("count", &Everything::count);
    f.add("time", &Everything::time).add("flag", &Everything::flag);
    f.add("label", &Everything::label);
  }
  bool operator==(const Everything&) const = default;
};

/// Makes writes fail, as on a full disk, once a file has this many bytes.
class FileSizeLimit {
public:
  explicit FileSizeLimit(rlim_t bytes) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

private:
  rlimit before_{};
  void (*handler_)(int) = std::signal(SIGXFSZ, SIG_IGN);
};

}  // namespace

TEST_CASE("numbers are written short and times exact") {
  Writing writing;
  writing.writer.send("in", 0.1, -1500ms);
  writing.writer.send("in", -100000.0, 0s);
  writing.writer.send("in", -unknown, 1'700'000'000'000'000'001ns);
  CHECK(writing.finish() == "time_s,value\n-1.5,0.1\n0,-100000\n1700000000.000000001,nan\n");
}

TEST_CASE("the header is written even if no sample comes") {
  Writing writing;
  writing.folder.write("out.csv", "an earlier run, which was much longer than this one\n");
  writing.writer.wire<Speed>("in");
  CHECK(writing.finish() == "time_s,speed,yaw_rate,accel\n");
}

TEST_CASE("columns pick and rename and convert fields") {
  Writing writing{
      {{"lat_deg", "lat"}, {"bearing_deg", "bearing"}, {"V (km/h)", "speed"}, {"utc_ms", "utc"}}};
  writing.writer.send("in", GnssFix{.lat = 48.1,
                                    .speed = 10,
                                    .bearing = std::numbers::pi,
                                    .utc = 1'700'000'000'000'000'001ns});
  CHECK(writing.finish() ==
        "time_s,lat_deg,bearing_deg,V (km/h),utc_ms\n0,48.1,180,36,1700000000000.000001\n");
}

TEST_CASE("a column that does not fit is refused before the file is touched") {
  using Case = std::pair<Mapping, std::string>;
  const auto [columns, message] =
      GENERATE(values<Case>({{{{"b", "baering"}}, "did you mean 'bearing'?"},
                             {{{"lat_m", "lat"}}, "'lat' is in deg, which does not convert"},
                             {{{"time_s", "utc"}}, "there is already a column 'time_s'"}}));
  Writing writing{columns};
  CHECK_THROWS_WITH(writing.writer.wire<GnssFix>("in").start(), has(message));
  CHECK_FALSE(std::filesystem::exists(writing.folder / "out.csv"));
}

TEST_CASE("elements get a row each and bytes one cell") {
  Writing vector;
  vector.writer.send("in", Vector{}, {-1.0, 2.0}, 1s);
  vector.writer.send("in", Vector{}, {}, 2s);
  CHECK(vector.finish() == "time_s,index,values\n1,0,-1\n1,1,2\n2,,\n");

  Writing bytes;
  bytes.writer.send("in", Bytes{}, {0x12, 0xE4});
  CHECK(bytes.finish() == "time_s,data\n0,0x12E4\n");
}

TEST_CASE("text never becomes a formula") {
  Writing writing{{{"@name", "text"}}};
  for (const char* text : {"=1+1", "+A1", "-2+3", " =A1", "\tx", "-2.5", "-", "a,\"b\""}) {
    writing.send_text(text);
  }
  CHECK(writing.finish() ==
        "time_s,'@name\n0,'=1+1\n0,'+A1\n0,'-2+3\n0,\"' =A1\"\n0,\"'\tx\"\n0,-2.5\n0,-\n"
        "0,\"a,\"\"b\"\"\"\n");
}

TEST_CASE("any text reads back as it was written") {
  constexpr std::array pieces{"'",  "=",  "-",  "1", "\"", ",",      ";",      " ",
                              "\n", "\r", "\t", "#", "NA", "time_s", "\u00A0", "\u00E9"};
  std::mt19937 random{3};
  std::vector<std::string> texts(3000);
  Writing writing;
  for (std::string& text : texts) {
    for (auto count = random() % 6; count > 0; --count) text += pieces.at(random() % pieces.size());
    writing.send_text(text);
  }

  test::Reading reading{writing.finish(), {{"type", "text"s}}};
  reading.run();
  const auto samples = reading.reader.samples<Text>("out");
  REQUIRE(samples.size() == texts.size());
  for (std::size_t i = 0; i < texts.size(); ++i) REQUIRE(samples[i].text() == texts[i]);
}

TEST_CASE("every kind of field reads back as it was written") {
  std::mt19937_64 random{5};
  std::vector<Everything> sent;
  Writing writing;
  while (sent.size() < 2000) {
    const Everything sample{std::bit_cast<double>(random()),
                            std::bit_cast<float>(static_cast<std::uint32_t>(random())),
                            static_cast<std::int64_t>(random()),
                            random(),
                            sent.empty() ? Time{} : Time{static_cast<std::int64_t>(random())},
                            random() % 2 == 0,
                            {'=', ',', static_cast<char>('a' + random() % 26)}};
    if (std::isnan(sample.real) || std::isnan(sample.single)) continue;
    writing.writer.send("in", sample);
    sent.push_back(sample);
  }

  test::Reading reading{writing.finish(), {{"type", "test.everything"s}}};
  reading.reader.add_type<Everything>();
  CHECK((reading.values<Everything>() == sent));
}

TEST_CASE("a row of a slow stream is in the file at once") {
  Writing writing;
  writing.writer.send("in", 1.0);
  CHECK(writing.folder.read("out.csv") == "time_s,value\n0,1\n");
}

TEST_CASE("a file that cannot be written fails by name") {
  Writing writing;
  const std::string file = GENERATE(as<std::string>{}, "/dev/full", "/");
  writing.writer.set("file", file).wire<double>("in");
  CHECK_THROWS_WITH(writing.writer.start(), has("cannot ") && has(file + ": "));
}

TEST_CASE("a disk that fills at the last byte is noticed and a restart loses nothing") {
  std::string expected = "time_s,value\n";
  for (int i = 0; i < 1000; ++i) expected += "0,1\n";

  Writing writing;
  const auto write_all = [&] {
    const FileSizeLimit limit{expected.size() - 1};
    for (int i = 0; i < 1000; ++i) writing.writer.send("in", 1.0);
    writing.writer.stop();
  };
  CHECK_THROWS_WITH(write_all(), has("cannot write to " + writing.folder / "out.csv"));
  writing.writer.stop();
  writing.writer.send("in", 2.0);
  CHECK((writing.finish() == expected + "0,2\n"));
}
