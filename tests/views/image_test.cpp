#include <QBuffer>

#include "rig.hpp"
#include "studio/views/image_view.hpp"

namespace test {
namespace {

using ImageRig = Rig<ImageView>;
using Pixels = std::vector<std::uint8_t>;

Frame encoded(const QImage& picture, PixelFormat format) {
  QBuffer file;
  REQUIRE(picture.save(&file, format == PixelFormat::png ? "png" : "jpeg", 100));
  return {{.format = format}, {file.data().begin(), file.data().end()}};
}

template <class T>
Frame levels(PixelFormat format, std::vector<T> values) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(values.data());
  const auto width = static_cast<std::uint32_t>(values.size());
  const auto size = static_cast<std::uint32_t>(width * sizeof(T));
  return {{width, 1, size, format}, {bytes, bytes + size}};
}

void send_grey(ImageRig& camera, std::uint8_t level, Time time = {}) {
  camera.send(0, Image{200, 100, 200}, Pixels(20'000, level), time);
}

}  // namespace

TEST_CASE("each pixel format gives its colours, with padding between the rows") {
  using enum PixelFormat;
  struct Case {
    PixelFormat format;
    Pixels top;
    Pixels bottom;
    QRgb expected = qRgb(200, 100, 50);
  };
  const Case test = GENERATE(values<Case>({
      {mono8, {0, 0}, {0, 77}, qRgb(77, 77, 77)},
      {rgb8, Pixels(6), {0, 0, 0, 200, 100, 50}},
      {bgr8, Pixels(6), {0, 0, 0, 50, 100, 200}},
      {rgba8, Pixels(8), {0, 0, 0, 0, 200, 100, 50, 0}},
      {bgra8, Pixels(8), {0, 0, 0, 0, 50, 100, 200, 0}},
      {yuyv, Pixels(4), {16, 90, 81, 240}, qRgb(255, 0, 0)},
      {uyvy, Pixels(4), {240, 16, 110, 41}, qRgb(0, 0, 255)},
      {bayer_rggb8, {200, 100}, {100, 50}},
      {bayer_bggr8, {50, 100}, {100, 200}},
      {bayer_gbrg8, {100, 50}, {200, 100}},
      {bayer_grbg8, {100, 200}, {50, 100}},
  }));
  CAPTURE(test.format);
  Frame frame{{2, 2, static_cast<std::uint32_t>(test.top.size() + 3), test.format}, test.top};
  frame.bytes.resize(frame.head.stride, 255);
  frame.bytes.insert(frame.bytes.end(), test.bottom.begin(), test.bottom.end());
  CHECK(to_picture(frame).pixel(1, 1) == test.expected);

  frame.bytes.pop_back();
  CHECK_THROWS_WITH(to_picture(frame), has("but needs"));
  frame.head.stride -= 4;
  CHECK_THROWS_WITH(to_picture(frame), has("but a row takes"));
}

TEST_CASE("deep pixels are stretched over their range or the chosen one") {
  const Frame depth = levels<float>(PixelFormat::float32, {2, 3, 6, NAN, INFINITY});
  const QImage picture = to_picture(depth);
  std::vector<int> greys(5);
  for (int x = 0; x < 5; ++x) greys[x] = qRed(picture.pixel(x, 0));
  CHECK(greys == std::vector{0, 64, 255, 0, 255});
  CHECK(pixel_text(depth, picture, {2, 0}) == "6");
  const Frame raw = levels<std::uint16_t>(PixelFormat::mono16, {1000, 4000});
  CHECK(qRed(to_picture(raw, Range{0, 5000}).pixel(0, 0)) == 51);
}

TEST_CASE("JPEG and PNG are decoded, each only as what it claims to be") {
  QImage original{16, 8, QImage::Format_RGB32};
  original.fill(qRgb(200, 100, 50));
  Frame frame = encoded(original, GENERATE(PixelFormat::jpeg, PixelFormat::png));
  CHECK(count_color(to_picture(frame), original.rect(), qRgb(200, 100, 50)) == 128);
  frame.head.format = frame.head.format == PixelFormat::png ? PixelFormat::jpeg : PixelFormat::png;
  CHECK_THROWS_WITH(to_picture(frame), has("file that can be read"));
}

TEST_CASE("an image that cannot be shown says why, and the next one is shown") {
  ImageRig camera{{wire<Image>("in")}};
  const auto [head, why] = GENERATE(table<Image, std::string>({
      {{0, 5, 5}, "no pixels"},
      {{UINT32_MAX, UINT32_MAX, UINT32_MAX}, "too large"},
      {{4, 30'000, UINT32_MAX}, "but needs"},
      {{2, 2, 2, PixelFormat{99}}, "format 99 is unknown"},
      {{2, 2, 2, PixelFormat::png}, "not a png"},
  }));
  camera.send(0, head, Pixels(16));
  camera.hover({300, 150});
  camera.wheel({300, 150}, 1);
  CHECK_THAT(camera.view.frame_fault().toStdString(), has(why));
  send_grey(camera, 90);
  CHECK(qRed(camera.picture().pixel(300, 100)) == 90);
}

TEST_CASE("an image fits, zooms at the pointer, pans, and reads out its pixels") {
  ImageRig camera{{wire<Image>("in")}, {}, {400, 300}};
  Pixels pixels(20'000);
  pixels[30 * 200 + 50] = 255;
  camera.send(0, Image{200, 100, 200}, pixels);
  camera.picture();
  CHECK(camera.view.picture_area() == QRectF{0, 50, 400, 200});
  CHECK(camera.view.read_out_at({101, 111}) == "50, 30   255");
  CHECK(camera.view.read_out_at({101, 20}).isEmpty());
  camera.wheel({101, 111}, 8);
  camera.drag({200, 200}, {250, 220});
  CHECK(camera.view.read_out_at({151, 131}) == "50, 30   255");
  CHECK(qRed(camera.picture().pixel(155, 135)) == 255);
  camera.double_click();
  CHECK(camera.view.picture_area().width() == 400);
}

TEST_CASE("a frame is copied only when the one before has been taken") {
  FrameFeed feed{wire<Image>("in"), std::make_shared<FrameClock>()};
  Image head{1, 1, 1};
  std::optional<Frame> shown;
  for (std::uint8_t level = 0; level < 100; ++level) {
    feed.observe({0, 0, 0, &head, &level, 1});
    if (level % 25 == 24) CHECK(feed.exchange(shown));
  }
  CHECK(feed.copies() == 4);
  CHECK(shown->bytes == Pixels{75});
  feed.reset();
  CHECK(feed.exchange(shown));
  CHECK_FALSE(shown);
}

TEST_CASE("overlays are drawn in the image's pixels and belong to the frame on show") {
  ImageRig camera{{wire<Image>("in"), wire<Matrix>("overlay1"), wire<Lanes>("overlay2"),
                   wire<Text>("overlay3")},
                  {},
                  {400, 200}};
  for (int i = 0; i < 30; ++i) {
    send_grey(camera, 0, i * 1s);
    camera.send(1, Matrix{1, 4}, {20.0 + 4 * i, 40, 10, 20}, i * 1s);
  }
  camera.send(2, Lanes{.valid = true, .left = {.x0 = 100, .y0 = 99, .x1 = 100, .y1 = 50}});
  const QImage first = camera.picture();
  CHECK(has_color_near(first, {40, 100}, 0x3ee08a));
  CHECK(has_color_near(first, {201, 150}, 0xffc53d));
  CHECK(count_color(first, {0, 0, 60, 30}, Qt::black) == 1800);

  send_grey(camera, 0, 30s);
  camera.send(1, Matrix{UINT32_MAX, 2}, {150, 20, unknown, 5, 1e300, -inf, 7}, 30s);
  camera.send(3, Text{}, {'<', 'b', '>'}, 30s);
  const QImage second = camera.picture();
  CHECK_FALSE(has_color_near(second, {40, 100}, 0x3ee08a));
  CHECK(has_color_near(second, {301, 41}, 0x3ee08a));
  CHECK(count_color(second, {0, 0, 60, 30}, Qt::black) < 1500);
}

}  // namespace test
