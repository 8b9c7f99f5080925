// Every view with lifelike data. Set TACTUS_GALLERY to a folder to get the pictures.
#include <QPainter>
#include <random>

#include "rig.hpp"
#include "studio/views/gauge_view.hpp"
#include "studio/views/image_view.hpp"
#include "studio/views/plot_view.hpp"
#include "studio/views/table_view.hpp"
#include "studio/views/top_view.hpp"

namespace test {
namespace {

/// Renders views at a device pixel ratio of its own, and keeps them for a contact sheet.
struct Gallery {
  QSize size;
  int ratio;
  std::vector<QImage> pictures{};
  std::mt19937 random{1};

  double noise() { return std::normal_distribution{}(random); }

  void add(QWidget& view) {
    QImage picture{size * ratio, QImage::Format_RGB32};
    picture.setDevicePixelRatio(ratio);
    view.render(&picture);
    pictures.push_back(picture);
  }

  void save(const QString& file) const {
    const int columns = size.width() < 400 ? 4 : 3;
    const QSize cell = size + QSize{8, 8};
    const int rows = (static_cast<int>(pictures.size()) + columns - 1) / columns;
    QImage sheet{QSize{columns * cell.width(), rows * cell.height()} * ratio, QImage::Format_RGB32};
    sheet.setDevicePixelRatio(ratio);
    sheet.fill(theme().border);
    QPainter painter{&sheet};
    for (int i = 0; i < std::ssize(pictures); ++i) {
      painter.drawImage(4 + i % columns * cell.width(), 4 + i / columns * cell.height(),
                        pictures[i]);
    }
    REQUIRE(sheet.save(file));
  }
};

void add_plots(Gallery& gallery) {
  Rig<PlotView> imu{{wire<Imu>("in1", "car.imu")}, {}, gallery.size};
  gallery.add(imu.view);
  for (int i = 0; i < 1400; ++i) {
    const double t = i / 100.0;
    const Vector3 accel{2 * std::sin(t) + 0.05 * gallery.noise(),
                        i / 100 == 7 ? unknown : 3 * std::sin(0.4 * t + 2),
                        9.81 + 0.2 * gallery.noise()};
    imu.send(0, Imu{.accel = accel}, 1'700'000'000s + i * 10ms);
  }
  imu.hover({gallery.size.width() * 0.8, gallery.size.height() * 0.6});
  gallery.add(imu.view);

  Rig<PlotView> drive{{wire<Speed>("in1", "can.speed"), wire<double>("in2", "vibration.out")},
                      {{"window", 0ns}},
                      gallery.size};
  for (int i = 0; i < 46800; ++i) {
    drive.send(0, Speed{.speed = 16 + 9 * std::sin(i / 2e3) + 4 * std::sin(i / 430.0)}, i * 50ms);
    drive.send(1, i == 30000 ? 38 : gallery.noise() * (1.2 + std::sin(i / 3e3)), i * 50ms);
  }
  gallery.add(drive.view);
}

void add_top_views(Gallery& gallery) {
  Rig<TopView> town{{wire<Pose>("track1"), wire<Pose>("track2"), wire<Pose>("track3")},
                    {{"labels", Texts{"Fused", "GNSS alone", "Truth"}},
                     {"styles", Texts{"line", "dots", "line"}}},
                    gallery.size};
  Pose truth = pose_at(0, 0);
  for (int i = 0; i < 3000; ++i) {
    truth.yaw += i / 400 == 3 ? 0.0039 : i / 400 == 5 ? -0.003 : 0;
    truth.position.x += 0.05 * std::cos(truth.yaw);
    truth.position.y += 0.05 * std::sin(truth.yaw);
    Pose fix = pose_at(truth.position.x + 1.5 * gallery.noise(),
                       truth.position.y + 1.5 * gallery.noise(), truth.yaw);
    fix.covariance[0] = fix.covariance[7] = 2.25;
    town.send(0,
              pose_at(truth.position.x, truth.position.y + 0.6 * std::sin(i / 200.0), truth.yaw));
    if (i % 20 == 0) town.send(1, fix);
    town.send(2, truth);
  }
  gallery.add(town.view);

  Rig<TopView> street{{wire<Pose>("track1", "ekf.out"), wire<LaserScan>("layer1", "lidar.out"),
                       wire<Objects>("layer2", "radar.objects")},
                      {{"follow", true}, {"span", 36.0}},
                      gallery.size};
  Pose pose = pose_at(0, 0, 0.3);
  pose.covariance[0] = 1.5;
  pose.covariance[1] = pose.covariance[7] = 0.5;
  for (int i = -60; i <= 0; ++i) {
    pose.position = {0.955 * i, 0.295 * i, 0};
    street.send(0, pose);
  }
  std::vector<Beam> beams;
  for (int i = 0; i < 360; ++i) {
    const double range = 9 / std::abs(std::sin(i * 0.01745)) + 0.05 * gallery.noise();
    beams.push_back({static_cast<float>(range)});
  }
  street.send(1, LaserScan{.angle_min = 0, .angle_step = 0.01745F, .range_max = 30}, beams);
  street.send(2, Objects{},
              {{.id = 7, .position = {14, 0}, .velocity = {5, 0}, .size = {4.5, 1.9}, .yaw = 0},
               {.id = 12, .position = {-9, 4}, .velocity = {-7, 0}, .size = {8, 2.5}, .yaw = 0},
               {.position = {6, -6}}});
  street.hover({gallery.size.width() * 0.7, gallery.size.height() * 0.6});
  gallery.add(street.view);
}

void add_image(Gallery& gallery) {
  QImage road{1280, 720, QImage::Format_RGB32};
  road.fill(0x9cc3e6);
  QPainter painter{&road};
  painter.fillRect(0, 330, 1280, 390, QColor{0x6f8f55});
  painter.setPen(Qt::NoPen);
  painter.setBrush(QColor{0x4a4d52});
  painter.drawPolygon(QPolygon{{{-100, 720}, {620, 330}, {660, 330}, {1380, 720}}});
  painter.fillRect(700, 350, 90, 70, QColor{0xb03030});

  Rig<ImageView> camera{
      {wire<Image>("in"), wire<Lanes>("overlay1"), wire<Matrix>("overlay2")}, {}, gallery.size};
  camera.send(0, Image{1280, 720, 5120, PixelFormat::bgra8},
              {road.constBits(), road.constBits() + road.sizeInBytes()});
  camera.send(1, Lanes{.valid = true,
                       .offset = 0.21,
                       .left = {.x0 = 260, .y0 = 719, .x1 = 590, .y1 = 390},
                       .right = {.x0 = 900, .y0 = 719, .x1 = 660, .y1 = 390}});
  camera.send(2, Matrix{1, 4}, {692, 342, 106, 86});
  camera.hover({gallery.size.width() * 0.5, gallery.size.height() * 0.6});
  gallery.add(camera.view);
}

void add_values(Gallery& gallery) {
  Rig<TableView> table{{wire<GnssFix>("in1")}, {}, gallery.size};
  table.send(0, GnssFix{.lat = 48.8501,
                        .lon = -2.3512,
                        .alt = 35.2,
                        .speed = 13.4,
                        .bearing = 1.2,
                        .utc = 1'700'000'000s,
                        .satellites = 11});
  gallery.add(table.view);

  Rig<GaugeView> speed{
      {wire<Speed>("in")}, {{"max", 40.0}, {"normal", Reals{0, 30}}}, gallery.size};
  speed.send(0, Speed{.speed = 23.46});
  gallery.add(speed.view);
  Rig<GaugeView> volts{{wire<double>("in", "sum.out")},
                       {{"min", -12.0}, {"max", 12.0}, {"normal", Reals{-8, 8}}, {"unit", "V"}},
                       gallery.size};
  volts.send(0, -9.2);
  gallery.add(volts.view);

  for (const char* type : {"display.slider", "display.button"}) {
    const auto view = make_view(type);
    view->configure({"Noise on or off", type, {{"value", 6.0}, {"max", 10.0}, {"unit", "V"}}});
    view->resize(gallery.size);
    gallery.add(*view);
  }
}

}  // namespace

TEST_CASE("each view draws on the theme's surface at any size and pixel ratio") {
  const bool dark = GENERATE(false, true);
  const bool small = GENERATE(false, true);
  set_theme(dark);
  Gallery gallery{small ? QSize{260, 170} : QSize{600, 340}, small ? 2 : 1};
  add_plots(gallery);
  add_top_views(gallery);
  add_image(gallery);
  add_values(gallery);

  for (const QImage& picture : gallery.pictures) {
    const int plain = count_color(picture, picture.rect(), theme().surface);
    CHECK(plain < picture.width() * picture.height() - 200);
    CHECK(plain > 0);
  }
  if (const QString folder = qEnvironmentVariable("TACTUS_GALLERY"); !folder.isEmpty()) {
    gallery.save(folder + (dark ? "/dark" : "/light") + (small ? "_small.png" : "_large.png"));
  }
  set_theme(false);
}

}  // namespace test
