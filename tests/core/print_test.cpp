#include <set>
#include <thread>

#include <fcntl.h>
#include <unistd.h>

#include "core/fixtures.hpp"
#include "support/scratch.hpp"

using namespace std::chrono_literals;
using namespace tactus;
using namespace test;
using Paths = std::vector<std::string>;

namespace {

/// Sends standard output to a file for as long as it lives.
class Redirection {
public:
  explicit Redirection(const std::string& file) {
    std::fflush(stdout);
    const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT, 0600);
    dup2(descriptor, STDOUT_FILENO);
    close(descriptor);
  }
  ~Redirection() {
    dup2(saved_, STDOUT_FILENO);
    close(saved_);
    std::clearerr(stdout);
  }

private:
  int saved_ = dup(STDOUT_FILENO);
};

/// Nothing here flushes, so a line that is found was flushed by the component.
std::string printed(const std::function<void()>& steps) {
  const Scratch scratch;
  const Redirection redirection{scratch / "out"};
  steps();
  return scratch.read("out");
}

/// What follows the label and the timestamp on the sample's line.
template <class T, class... Elements>
std::string shown(const Paths& fields, const T& value, const Elements&... elements) {
  Core print{"print"};
  print.set("fields", fields);
  const std::string line = printed([&] { print.send("in", value, elements...); });
  const std::string start = "test at 0 s: ";
  REQUIRE(line.starts_with(start));
  REQUIRE(line.find('\n') == line.size() - 1);
  return line.substr(start.size(), line.size() - start.size() - 1);
}

std::string shown_text(std::string_view text) {
  return shown({}, Text{}, std::vector<char>(text.begin(), text.end()));
}

struct Tag {
  std::array<char, 4> name{'a', 'b', 'c', 'd'};
  std::array<char, 4> note{'\t', 0, 'x', 'x'};
  static void describe(Fields<Tag>& f) {
    f.name("test.tag").add("name", &Tag::name).add("note", &Tag::note);
  }
};

}  // namespace

TEST_CASE("sink takes any type") {
  Core sink{"sink"};
  CHECK(printed([&] { sink.send("in", Image{}, {1, 2, 3}); }).empty());
}

TEST_CASE("print writes the label and the exact timestamp and value") {
  Core print{"print"};
  CHECK(printed([&] {
          print.send("in", 0.1 + 0.2, 1'700'000'000'000'000'001ns);
          print.set("label", "left\nwheel").send("in", -2.0, 1500ms);
        }) ==
        "test at 1700000000.000000001 s: 0.30000000000000004\n"
        "left\\nwheel at 1.5 s: -2\n");
}

TEST_CASE("print shows fields with their units") {
  CHECK(shown({}, Speed{.speed = 2.5}) == "speed=2.5 m/s, yaw_rate=nan rad/s, accel=nan m/s^2");
  CHECK(shown({"gyro.z", "accel"}, Imu{.accel = {0, 0, 9.81}, .gyro = {1, 2, 3}}) ==
        "gyro.z=3 rad/s, accel={x=0, y=0, z=9.81} m/s^2");
  CHECK(shown({"utc", "satellites"}, GnssFix{.utc = 2s, .satellites = 9}) ==
        "utc=2 s, satellites=9");
  CHECK(shown({}, true) == "true");
  const std::vector<Beam> beams{{0.1F, 7}};
  CHECK(shown({"beams", "beams.0.range", "beams.1.range"}, LaserScan{}, beams) ==
        "beams=[{range=0.1 m, intensity=7}], beams.0.range=0.1 m, beams.1.range=none");
}

TEST_CASE("print abridges long arrays and elements and texts") {
  const Numbers ten{0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
  CHECK(shown({}, Vector{}, ten) == "values=[0, 1, 2, 3, 4, 5, 6, 7, ... 2 more]");
  CHECK(shown({"values"}, Vector{}, ten) == "values=[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]");
  CHECK(shown({}, Vector{}, Numbers{}) == "values=[]");
  CHECK(shown({"values"}, Vector{}, Numbers(1500)).ends_with("0, ... 500 more]"));
  CHECK(shown({}, CanFrame{.data = {255}}).ends_with("[255, 0, 0, 0, 0, 0, 0, 0, ... 56 more]"));
  CHECK(shown_text(std::string(5000, 'a')).ends_with("a\" ... 904 more bytes"));
}

TEST_CASE("print escapes what could break a line or steer a terminal") {
  CHECK(shown_text("Straße 5°") == "\"Straße 5°\"");
  CHECK(shown_text("a\r\n\x1b[2J\"") == R"("a\r\n\x1b[2J\"")");
  CHECK(shown_text({"a\0b\x7f", 4}) == R"("a\x00b\x7f")");
  CHECK(shown_text("a\xc2\x9bz") == R"("a\x9bz")");
  CHECK(shown_text("a\x9bz") == R"("a\x9bz")");
  CHECK(shown_text("a\xf0\nz and more") == R"("a\xf0\nz and more")");
  CHECK(shown_text("cut \xe2\x82") == R"("cut \xe2\x82")");
  CHECK(shown({}, Tag{}) == R"(name="abcd", note="\t")");
}

TEST_CASE("print rounds real numbers only") {
  Core print{"print"};
  print.set("decimals", 2).set("fields", Paths{"lat", "lon", "alt", "satellites"});
  const GnssFix fix{.lat = 44.236, .lon = -76, .alt = -unknown, .satellites = 9};
  CHECK(printed([&] { print.send("in", fix, 1ms); }) ==
        "test at 0.001 s: lat=44.24 deg, lon=-76.00 deg, alt=nan m, satellites=9\n");
}

TEST_CASE("print thins lines out by the samples' time and survives a wild timestamp") {
  Core print{"print"};
  print.set("every", 1s);
  CHECK(printed([&] {
          for (const Time time : Times{0s, 999ms, 1s, 500ms, 9000s, 2s}) print.send("in", 1, time);
          print.reset();
          print.send("in", 2, 2s);
        }) ==
        "test at 0 s: 1\ntest at 1 s: 1\ntest at 9000 s: 1\ntest at 2 s: 1\ntest at 2 s: 2\n");
  CHECK(print.count("not_shown") == 2);
}

TEST_CASE("print checks its fields before it runs") {
  Core print{"print"};
  print.set("fields", Paths{"speed", "yawrate"}).wire<Speed>("in");
  CHECK_THROWS_WITH(print.start(), has("did you mean 'yaw_rate'?"));
}

TEST_CASE("print keeps lines whole from several threads") {
  std::deque<Core> prints;
  std::multiset<std::string> expected;
  for (const char letter : {'a', 'b', 'c'}) {
    const std::string label(10'000, letter);  // Longer than the stream's buffer.
    prints.emplace_back("print").set("label", label);
    for (int i = 0; i < 100; ++i) expected.insert(label + " at 0 s: 1");
  }
  const std::string text = printed([&] {
    std::deque<std::jthread> threads;
    for (Core& print : prints) {
      threads.emplace_back([&print] {
        for (int i = 0; i < 100; ++i) print.send("in", 1);
      });
    }
  });
  const std::vector<std::string> lines = split(text);
  const bool whole = std::multiset<std::string>(lines.begin(), lines.end()) == expected;
  CHECK(whole);
}

TEST_CASE("print fails when its lines cannot be written") {
  Core print{"print"};
  const auto print_to_full_disk = [&] {
    const Redirection redirection{"/dev/full"};
    print.send("in", 1);
  };
  CHECK_THROWS_WITH(print_to_full_disk(), has("cannot write to standard output: No space left"));
}
