#include "pictures.hpp"
#include "vision/image.hpp"

using namespace test;
using namespace std::chrono_literals;

namespace {

const std::vector<int> orange_rgb{200, 100, 50};

/// One colour, in every 8-bit format that has colours.
std::vector<Picture> orange_pictures() {
  const auto mosaic = [](Format format, int red_x, int red_y) {
    return paint(16, 16, format, [=](int x, int y) {
      return std::vector{orange_rgb[(x % 2 != red_x ? 1 : 0) + (y % 2 != red_y ? 1 : 0)]};
    });
  };
  // By BT.601, Y = 122, U = 91 and V = 175.
  const auto chroma = [](int x) { return x % 2 == 0 ? 91 : 175; };
  return {plain(16, 16, Format::rgb8, {200, 100, 50}),
          plain(16, 16, Format::bgr8, {50, 100, 200}),
          plain(16, 16, Format::rgba8, {200, 100, 50, 255}),
          plain(16, 16, Format::bgra8, {50, 100, 200, 255}),
          paint(16, 16, Format::yuyv, [&](int x, int) { return std::vector{122, chroma(x)}; }),
          paint(16, 16, Format::uyvy, [&](int x, int) { return std::vector{chroma(x), 122}; }),
          mosaic(Format::bayer_rggb8, 0, 0),
          mosaic(Format::bayer_grbg8, 1, 0),
          mosaic(Format::bayer_gbrg8, 0, 1),
          mosaic(Format::bayer_bggr8, 1, 1)};
}

Picture converted(const Picture& picture, const std::string& format,
                  std::vector<double> range = {}) {
  return Vision{"convert", {{"format", format}, {"range", std::move(range)}}}(picture);
}

Picture ramp() {
  return paint(8, 4, Format::mono8, [](int x, int y) { return std::vector{10 * x + 2 * y}; });
}

Picture compressed(Format format, const std::string& file) {
  return {{16, 16, 0, format}, {file.begin(), file.end()}};
}

}  // namespace

TEST_CASE("every colour format converts to every target") {
  for (const Picture& picture : orange_pictures()) {
    CAPTURE(picture.head.format);
    CHECK(distance(converted(picture, "rgb8").at(6, 7), {200, 100, 50}) <= 2);
    CHECK(distance(converted(picture, "bgr8").at(6, 7), {50, 100, 200}) <= 2);
    CHECK(distance(converted(picture, "rgba8").at(6, 7), {200, 100, 50, 255}) <= 2);
    CHECK(distance(converted(picture, "bgra8").at(6, 7), {50, 100, 200, 255}) <= 2);
    const int grey = converted(picture, "mono8").at(6, 7)[0];
    CHECK(grey == (tactus::vision::is_yuv(picture.head.format) ? 122 : 124));
    CHECK(converted(picture, "mono16").at(6, 7) == std::vector{grey, grey});
  }
}

TEST_CASE("depths convert by their range, and what is beyond it saturates") {
  const Picture deep = row_of<std::uint16_t>(Format::mono16, {0, 1000, 1200, 65535});
  CHECK(converted(deep, "mono8").bytes == Bytes{0, 4, 5, 255});
  CHECK(converted(deep, "mono8", {1000, 2000}).bytes == Bytes{0, 0, 51, 255});
  CHECK(converted(deep, "bgr8", {1000, 2000}).at(2, 0) == std::vector{51, 51, 51});

  const Picture floats = row_of<float>(Format::float32, {NAN, -1, 0.2F, 1e20F, INFINITY});
  CHECK(converted(floats, "mono8").bytes == Bytes{0, 0, 51, 255, 255});
  CHECK(converted(row_of<std::uint8_t>(Format::mono8, {0, 255}), "float32").bytes ==
        row_of<float>(Format::float32, {0, 1}).bytes);
  CHECK_THROWS_WITH(converted(deep, "mono8", {5, 5}), has("two different numbers"));
}

TEST_CASE("resize averages, keeps the shape and inherits the timestamp") {
  Vision resize{"resize", {{"width", 4}}};
  resize.feed(ramp(), 7s);
  CHECK(resize.pictures().at(0).bytes == Bytes{6, 26, 46, 66, 10, 30, 50, 70});
  CHECK(resize.times().at(0) == 7s);

  resize.set("interpolation", std::string{"nearest"});
  CHECK(resize(ramp()).bytes == Bytes{0, 20, 40, 60, 4, 24, 44, 64});
  CHECK_THROWS_WITH(resize.set("width", 0), has("or 'height' must be set"));
}

TEST_CASE("crop takes its window, and a Bayer image keeps its colours") {
  Vision crop{"crop", {{"left", 5}, {"top", 2}}};
  CHECK(crop(ramp()).bytes == Bytes{54, 64, 74, 56, 66, 76});
  crop.set("width", 4);
  CHECK_THROWS_WITH(crop(ramp()), has("not within the 8x4 image"));

  for (const Picture& picture : orange_pictures()) {
    for (const int corner : {0, 1, 2, 3}) {
      CAPTURE(picture.head.format, corner);
      Vision shifted{"crop", {{"left", corner % 2}, {"top", corner / 2}, {"width", 8}}};
      if (tactus::vision::is_yuv(picture.head.format) && corner % 2 != 0) {
        CHECK_THROWS_WITH(shifted(picture), has("make 'left' and 'width' even"));
      } else {
        CHECK(distance(converted(shifted(picture), "rgb8").at(4, 4), orange_rgb) <= 2);
      }
    }
  }
}

TEST_CASE("filters that blend take every format or say what to put before them") {
  const Vision::Settings lens{{"fx", 20.0}, {"distortion", std::vector{0.0, 0.0, 0.0, 0.0}}};
  for (int index = 0; index <= static_cast<int>(Format::bayer_grbg8); ++index) {
    using namespace tactus::vision;
    const auto format = static_cast<Format>(index);
    CAPTURE(format_name(format));
    const std::vector<int> pixel(pixel_bytes(format), 60);
    const Picture picture = plain(16, 16, format, pixel);
    Vision resize{"resize", {{"height", 8}}};
    Vision undistort{"undistort", lens};
    for (Vision* filter : {&resize, &undistort}) {
      if (is_compressed(format)) {
        CHECK_THROWS_WITH((*filter)(picture), has("vision.jpeg_decoder"));
      } else if (is_yuv(format) || is_bayer(format)) {
        CHECK_THROWS_WITH((*filter)(picture), has("vision.convert"));
      } else {
        CHECK((*filter)(picture).at(3, 3) == pixel);
      }
    }
  }
}

TEST_CASE("a head that does not fit its bytes is refused") {
  const std::string name = GENERATE("crop", "convert", "jpeg_encoder");
  const auto feed = [&](tactus::Image head) { Vision{name}.feed({head, Bytes(64)}); };
  CHECK_THROWS_WITH(feed({8, 9, 8, Format::mono8}), has("has 64 bytes, and needs 72"));
  CHECK_THROWS_WITH(feed({8, 2, 8, Format::rgb8}), has("a row needs 24"));
  CHECK_THROWS_WITH(feed({2, 2, 5, Format::mono16}), has("splits a pixel"));
  CHECK_THROWS_WITH(feed({3, 2, 6, Format::yuyv}), has("odd width"));
  CHECK_THROWS_WITH(feed({0, 2, 6, Format::mono8}), has("is empty"));
  CHECK_THROWS_WITH(feed({1U << 31, 2, 0, Format::mono16}), has("too large"));
  CHECK_THROWS_WITH(feed({2, 2, 2, Format{99}}), has("unknown pixel format 99"));
}

TEST_CASE("every 8-bit format keeps its colour through JPEG") {
  Vision encode{"jpeg_encoder"};
  Vision decode{"jpeg_decoder"};
  for (const Picture& picture : orange_pictures()) {
    CAPTURE(picture.head.format);
    const Picture jpeg = encode(picture);
    CHECK(jpeg.head.format == Format::jpeg);
    CHECK(encode(jpeg).bytes == jpeg.bytes);
    CHECK(distance(decode(jpeg).at(6, 7), {50, 100, 200}) <= 3);
  }
  CHECK(decode(encode(plain(9, 9, Format::mono8, {77}))).at(8, 8) == std::vector{77});
  CHECK(decode(ramp()).bytes == ramp().bytes);
  CHECK_THROWS_WITH(encode(plain(2, 2, Format::mono16, {0, 0})), has("'format: mono8'"));
}

TEST_CASE("a JPEG larger than the encoder's first buffer is whole") {
  const Picture noise = paint(512, 512, Format::mono8, [](int x, int y) {
    return std::vector{(x * x * 31 + y * y * 17 + x * y) % 251};
  });
  const Picture jpeg = Vision{"jpeg_encoder", {{"quality", 100}}}(noise);
  CHECK(jpeg.bytes.size() > 200'000);
  CHECK(distance(Vision{"jpeg_decoder"}(jpeg).at(511, 511), noise.at(511, 511)) <= 1);
}

TEST_CASE("PNG decodes to its stored values") {
  const auto through = [](const Picture& picture) {
    return Vision{"jpeg_decoder"}(compressed(Format::png, png_file(picture)));
  };
  CHECK(through(ramp()).at(7, 3) == std::vector{76});
  CHECK(through(plain(3, 3, Format::rgb8, {1, 2, 3})).at(2, 2) == std::vector{3, 2, 1});
  CHECK(through(plain(3, 3, Format::rgba8, {1, 2, 3, 4})).at(2, 2) == std::vector{3, 2, 1, 4});
  const Picture deep = row_of<std::uint16_t>(Format::mono16, {1, 0x1234, 65535});
  CHECK(through(deep).bytes == deep.bytes);
}

TEST_CASE("damaged and oversized images are named, counted and left out") {
  const Picture picture =
      paint(64, 64, Format::mono8, [](int x, int y) { return std::vector{x * y % 256}; });
  const std::string jpeg = jpeg_file(picture);
  const std::string png = png_file(picture);
  std::string huge = jpeg;
  huge.replace(huge.find("\xFF\xC0") + 5, 4, "\xEA\x60\xEA\x60");

  Vision decode{"jpeg_decoder"};
  decode.feed(compressed(Format::jpeg, jpeg.substr(0, jpeg.size() / 2)), 2s);
  decode.feed(compressed(Format::jpeg, huge));
  decode.feed(compressed(Format::png, png.substr(0, png.size() / 2)));
  decode.feed(compressed(Format::jpeg, ""));
  decode.feed(compressed(Format::jpeg, jpeg));
  CHECK(decode.times().size() == 1);
  CHECK(decode.count("unreadable_frames") == 4);
  CHECK_THAT(decode.warnings().at(0), has("at 2 s") && has("Premature end"));
  CHECK_THAT(decode.warnings().at(1), has("60000x60000 is too large"));
  CHECK_THAT(decode.warnings().at(2), has("cut short"));
}
