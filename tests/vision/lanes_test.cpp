// The lane detector on drawn roads, whose geometry is known exactly.
#include <cmath>
#include <random>

#include "pictures.hpp"

using namespace test;
using tactus::Lanes;

namespace {

using Colour = std::vector<int>;

struct Stripe {
  double left = 0;  ///< Metres from the lane's centre.
  bool dashed = false;
  Colour bgr{225, 225, 225};
};

/// A flat road, seen by a level camera whose focal length is 0.9 of the image's width.
struct Road {
  std::vector<Stripe> stripes{{1.8}, {-1.8, true}};
  double offset = 0;
  double slope = 0;
  double curvature = 0;
  double travelled = 0;
  double height = 1.25;
  double barrel = 0;  ///< The division model's coefficient, which is close to OpenCV's k1.
  Colour surface{90, 90, 90};
  bool shadows = false;
  std::uint32_t width = 640;

  std::uint32_t rows() const { return width * 9 / 16; }
  double focal() const { return 0.9 * width; }
  double horizon() const { return (rows() - 1) / 2.0; }

  Colour colour(double x, double y) const {
    double right = (x - (width - 1) / 2.0) / focal();
    double down = (y - horizon()) / focal();
    if (down <= 0) return {235, 200, 170};
    const double shrink = 1 + barrel * (right * right + down * down);
    right /= shrink;
    down /= shrink;
    const double ahead = height / down;
    const double left = -right * ahead + offset - slope * ahead - curvature * ahead * ahead / 2;
    Colour bgr = surface;
    for (const Stripe& stripe : stripes) {
      const bool gap = stripe.dashed && std::fmod(ahead + travelled, 12) > 3;
      if (!gap && std::abs(left - stripe.left) < 0.06) bgr = stripe.bgr;
    }
    if (shadows && std::sin(ahead + 2 * left) > 0) {
      for (int& level : bgr) level /= 3;
    }
    return bgr;
  }

  Picture picture() const {
    return paint(width, rows(), Format::bgr8, [this](int x, int y) { return colour(x, y); });
  }
};

Lanes detect(const Picture& picture, const Vision::Settings& settings = {}) {
  Vision detector{"lane_detector", settings};
  detector.feed(picture);
  return detector.values<Lanes>("out").at(0);
}

void check_lane(const Lanes& lanes, const Road& road) {
  REQUIRE(lanes.valid);
  CHECK(lanes.offset == Approx(road.offset).margin(0.05));
  CHECK(lanes.width == Approx(3.6).margin(0.1));
}

const char* const camera_header = "width_px,height_px,fx_px,fy_px,cx_px,cy_px,k1\r\n";

}  // namespace

TEST_CASE("the offset is measured at any image size, wherever the dashes are") {
  const Road road{.offset = GENERATE(-0.8, 0.0, 0.5),
                  .travelled = GENERATE(0.0, 4.0, 8.0),
                  .width = GENERATE(480U, 1760U)};
  CAPTURE(road.offset, road.travelled, road.width);
  const Lanes lanes = detect(road.picture());
  check_lane(lanes, road);

  const auto& line = lanes.left;
  CHECK(line.y0 > line.y1);
  CHECK(road.colour(line.x0, line.y0) == road.stripes[0].bgr);
  CHECK(std::isnan(line.curvature));
}

TEST_CASE("with a calibration, a bend and a heading are measured and leave the offset right") {
  const Road road{.offset = 0.3,
                  .slope = GENERATE(-0.06, 0.03),
                  .curvature = GENERATE(-1 / 250.0, 0.0, 1 / 500.0),
                  .barrel = -0.2,
                  .width = 1280};
  CAPTURE(road.slope, road.curvature);
  const Scratch folder;
  const std::string table = std::string{camera_header} + "640,360,576,576,319.5,179.5,-0.2\r\n";
  const Lanes lanes = detect(road.picture(), {{"calibration", folder.write("camera.csv", table)}});
  check_lane(lanes, road);
  CHECK(lanes.left.slope == Approx(road.slope).margin(0.005));
  CHECK(lanes.left.curvature == Approx(road.curvature).margin(4e-4));
}

TEST_CASE("the own lane is found in hard scenes") {
  Road road{.offset = 0.2};
  Vision::Settings settings;
  SECTION("yellow paint that is darker than the concrete") {
    road.surface = {175, 180, 185};
    road.stripes[0].bgr = {60, 160, 195};
  }
  SECTION("shadows") {
    road.shadows = true;
    road.width = 1280;
  }
  SECTION("dusk") {
    road.surface = {12, 12, 12};
    for (Stripe& stripe : road.stripes) stripe.bgr = {28, 28, 28};
  }
  SECTION("bolder lines beyond it") { road.stripes = {{5.4}, {1.8, true}, {-1.8, true}, {-2.5}}; }
  SECTION("a horizon that is off") { settings = {{"horizon", road.horizon() + GENERATE(-8, 8)}}; }
  SECTION("the camera of a bus") {
    road.height = 2.4;
    settings = {{"height", road.height}};
  }
  check_lane(detect(road.picture(), settings), road);
}

TEST_CASE("a grey image will do") {
  const Road road{.offset = -0.4};
  const auto grey = [&](int x, int y) { return Colour{road.colour(x, y)[1]}; };
  check_lane(detect(paint(road.width, road.rows(), Format::mono8, grey)), road);
}

TEST_CASE("lines that make no lane are refused, and nothing is told about them") {
  using Stripes = std::vector<Stripe>;
  const Road road{.stripes = GENERATE(Stripes{}, Stripes{{1.8}}, Stripes{{1.8}, {-5.4}},
                                      Stripes{{0.9}, {-0.9}}, Stripes{{0.4}, {3.6}})};
  Vision detector{"lane_detector"};
  detector.feed(road.picture());
  const Lanes lanes = detector.values<Lanes>("out").at(0);
  CHECK(!lanes.valid);
  CHECK(std::isnan(lanes.offset));
  CHECK(std::isnan(lanes.left.x0));
  CHECK(detector.count("refused_frames") == 1);
}

TEST_CASE("noise and patterns are refused") {
  const int size = GENERATE(1, 2, 3, 5, 8, 13, 21);
  CAPTURE(size);
  const auto refused = [](const std::function<int(int, int)>& level) {
    const auto pixel = [&](int x, int y) { return Colour(3, level(x, y)); };
    return !detect(paint(640, 360, Format::bgr8, pixel)).valid;
  };
  std::mt19937 chance{static_cast<unsigned>(size)};
  std::vector<int> levels(std::size_t{640} * 360);
  for (int& level : levels) level = static_cast<int>(chance() % 256);
  const auto blotch = [&](int x, int y) { return levels.data()[y / size * 640 + x / size]; };
  CHECK(refused(blotch));
  CHECK(refused([&](int x, int y) { return blotch(x, y) > 235 ? 255 : 60; }));
  CHECK(refused([&](int x, int) { return x / size % 6 == 0 ? 255 : 60; }));
  CHECK(refused([&](int x, int y) { return (x + y) / size % 6 == 0 ? 255 : 60; }));
  CHECK(refused([&](int x, int y) { return (x / size + y / size) % 2 * 255; }));
}

TEST_CASE("a tiny image or a horizon outside the image gives no lane") {
  CHECK(!detect(plain(1, 1, Format::bgr8, {9, 9, 9})).valid);
  CHECK(!detect(Road{}.picture(), {{"horizon", -5000.0}}).valid);

  Vision detector{"lane_detector", {{"horizon", 419.0}}};
  detector.feed(Road{}.picture());
  CHECK(!detector.values<Lanes>("out").at(0).valid);
  CHECK_THAT(detector.warnings().at(0), has("'horizon' is below the 640x360 image"));
}

TEST_CASE("a faulty camera table is named, with its fault") {
  const auto [row, fault] = GENERATE(table<std::string, std::string>({
      {"", "a header and one row"},
      {"640,360,576,576,320,middle,0", "'cy_px' holds 'middle'"},
      {"640,360,0,576,320,180,0", "'fx_px' must be from 1"},
      {"640,480,576,576,320,240,0", "another shape"},
  }));
  const Scratch folder;
  const std::string file = folder.write("camera.csv", camera_header + row);
  CHECK_THROWS_WITH(detect(Road{}.picture(), {{"calibration", file}}), has(file) && has(fault));
}
