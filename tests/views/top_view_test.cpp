#include "studio/views/top_view.hpp"

#include <numbers>

#include "rig.hpp"

namespace test {
namespace {

using TopRig = Rig<TopView>;
constexpr double north = std::numbers::pi / 2;

/// 100 m east, then 50 m north.
void drive_corner(TopRig& top) {
  for (int i = 0; i <= 100; ++i) top.send(0, pose_at(i, 0));
  for (int i = 0; i <= 50; ++i) top.send(0, pose_at(100, i, north));
  top.picture();
}

bool shows_at(TopRig& top, QPointF place, std::size_t input) {
  const QImage picture = top.picture();
  return has_color_near(picture, top.view.frame().to_screen(place), theme().series.at(input));
}

}  // namespace

TEST_CASE("a top view fits a track with north up, and zooms, pans and fits again") {
  TopRig top{{wire<Pose>("track1")}};
  drive_corner(top);
  const GroundFrame& frame = top.view.frame();
  for (const QPointF place : {QPointF{0, 0}, {50, 0}, {100, 25}, {100, 50}}) {
    CHECK(shows_at(top, place, 0));
  }
  CHECK_FALSE(shows_at(top, {50, 25}, 0));
  CHECK(frame.to_screen({100, 50}).y() < frame.to_screen({100, 0}).y());

  const double fitted = frame.scale;
  const QPointF corner = frame.to_screen({100, 0});
  top.wheel(corner, 2);
  CHECK(frame.scale == Approx(fitted * 1.69));
  top.drag({300, 100}, {260, 70});
  CHECK((frame.to_screen({100, 0}) - corner).toPoint() == QPoint{-40, -30});
  top.double_click();
  CHECK(frame.scale == fitted);

  top.click_legend(0);
  CHECK_FALSE(shows_at(top, {50, 0}, 0));
}

TEST_CASE("a top view that follows keeps the vehicle in the middle while it zooms") {
  TopRig top{{wire<GnssFix>("track1"), wire<Pose>("track2")}, {{"span", 20.0}}};
  top.send(0, GnssFix{.lat = 48, .lon = 2});
  top.send(1, pose_at(30, 40));
  top.press(Qt::Key_F);
  top.wheel({10, 100}, 1);
  top.send(1, pose_at(35, 45));
  top.picture();
  CHECK(top.view.frame().centre == QPointF{35, 45});
  CHECK(top.view.frame().scale == Approx(1.3 * top.view.frame().area.height() / 20));
}

TEST_CASE("labels and styles stay with their ports when others have no wire") {
  const TopRig top{{wire<Pose>("track2"), wire<Path>("layer1")},
                   {{"labels", Texts{"a", "b", "c"}}, {"styles", Texts{"line", "dots"}}}};
  const auto& entries = top.view.legend().entries();
  CHECK(entries.at(0).label == "b");
  CHECK(entries.at(0).dots);
  CHECK(entries.at(1).label == "c");
}

TEST_CASE("fixes are projected around the origin, and those with no position are left out") {
  TopRig top{{wire<GnssFix>("track1")}, {{"origin", Reals{45, 179.9995}}}};
  top.send(0, GnssFix{.lat = 45.001, .lon = -179.9995, .bearing = 0});
  top.send(0, GnssFix{.lat = 0, .lon = 0});
  top.send(0, GnssFix{.lat = 46, .lon = 3, .quality = FixQuality::none});
  top.send(0, GnssFix{});
  // At 45 degrees on WGS-84, a degree is 78,847 m of longitude and 111,132 m of latitude.
  const Placement head = *top.view.sketch(0).head;
  CHECK(head.position.x() == Approx(78.847).margin(0.01));
  CHECK(head.position.y() == Approx(111.132).margin(0.01));
  CHECK(head.yaw == Approx(north));
}

TEST_CASE("the ellipse lies along the covariance and holds 95 %") {
  TopRig top{{wire<Pose>("track1")}, {{"follow", true}, {"span", 20.0}}};
  Pose pose = pose_at(0, 0);
  top.send(0, pose);
  const QImage without = top.picture();
  pose.covariance[0] = pose.covariance[7] = 5;  // 3 m to the north-east, and 1 m across that.
  pose.covariance[1] = pose.covariance[6] = 4;
  top.send(0, pose);
  const QImage with = top.picture();
  const auto covers = [&](double x, double y) {
    const QPoint pixel = top.view.frame().to_screen({x, y}).toPoint();
    return with.pixel(pixel) != without.pixel(pixel);
  };
  CHECK(covers(5, 5));
  CHECK_FALSE(covers(5.5, 5.5));
  CHECK(covers(1.5, -1.5));
  CHECK_FALSE(covers(2, -2));
}

TEST_CASE("scans, clouds and objects are placed at the vehicle, and paths on the ground") {
  TopRig top{{wire<Pose>("track1"), wire<LaserScan>("layer1"), wire<PointCloud>("layer2"),
              wire<Objects>("layer3"), wire<Path>("layer4")}};
  top.send(0, pose_at(100, 50, north));
  top.send(1, LaserScan{.angle_min = 0, .angle_step = 1.5707963F, .range_max = 20},
           {{10}, {5}, {25}});
  top.send(2, PointCloud{}, {{-8, 0}, {}});
  Object object{.position = {0, -12}};
  object.covariance[0] = 0.04;
  object.covariance[1] = 0;
  object.covariance[5] = 0.01;
  top.send(3, Objects{}, {object, {}});
  top.send(4, Path{}, {{{90, 40}}, {{96, 40}}});
  CHECK(shows_at(top, {100, 60}, 1));
  CHECK(shows_at(top, {95, 50}, 1));
  CHECK(top.view.sketch(1).bounds.y.low == Approx(50));
  CHECK(shows_at(top, {100, 42}, 2));
  CHECK(shows_at(top, {112, 50}, 3));
  CHECK(top.view.sketch(3).obstacles.at(0).placement.covariance[2] == Approx(0.04));
  CHECK(shows_at(top, {93, 40}, 4));

  for (const auto& tap : top.taps) tap->reset();
  CHECK(top.view.sketch(0).points.empty());
  CHECK(top.view.sketch(3).obstacles.empty());
}

TEST_CASE("a long track stays bounded and keeps its ends and its outlier") {
  Track track;
  for (int i = 0; i <= 300'000; ++i) track.add({i * 0.1, i == 1001 ? 40 : std::sin(i / 500.0)});
  CHECK(track.points().size() <= Track::capacity);
  CHECK(track.points().front().x() == 0);
  CHECK(track.points().back().x() == 30'000);
  CHECK(std::ranges::max(track.points(), {}, &QPointF::y).y() == 40);
}

TEST_CASE("a huge cloud is thinned and keeps every ring") {
  TopRig top{{wire<PointCloud>("layer1")}};
  std::vector<Point> points(32 * GroundFeed::max_points);
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = {static_cast<float>(i % 32), 0};
  top.send(0, PointCloud{}, points);
  std::array<int, 32> rings{};
  for (const QPointF point : top.view.sketch(0).points) ++rings.at(static_cast<int>(point.x()));
  CHECK(top.view.sketch(0).points.size() == GroundFeed::max_points);
  CHECK(std::ranges::min(rings) > 500);
}

TEST_CASE("a top view still shows its track after poses and objects of any values") {
  TopRig top{{wire<Pose>("track1"), wire<Objects>("layer1")}};
  const double wild = GENERATE(unknown, inf, -1e300, 1e20);
  Pose pose = pose_at(1, 1, wild);
  pose.covariance.fill(wild);
  top.send(0, pose_at(wild, wild));
  top.send(0, pose);
  top.send(1, Objects{},
           {{.position = {1, 1}, .velocity = {wild, wild}, .size = {wild, 1}, .yaw = wild},
            {.position = {wild, 1}}});
  top.picture();
  drive_corner(top);
  for (const int notches : {20, 20, 20, -20, -20, -20, -20, -20, -20}) top.wheel({99, 99}, notches);
  top.double_click();
  CHECK(shows_at(top, {50, 0}, 0));
  CHECK(top.view.frame().scale > 1);
}

}  // namespace test
