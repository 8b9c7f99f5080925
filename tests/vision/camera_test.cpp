#include "vision/camera.hpp"

#include "fake_camera.hpp"

using namespace test;
using namespace std::chrono_literals;

namespace {

FakeCamera* plugged_camera = nullptr;

struct CameraOnFake : tactus::vision::Camera {
  CameraOnFake() : Camera{*plugged_camera} {}
  void start() override {}  // A driver refuses offline runs, which is what a harness says it is.
};

struct CameraRig {
  /// In YUYV at 4x2, whose rows are padded to 12 bytes.
  void shoot(std::uint32_t sequence, std::uint32_t flags = 0, std::size_t size = 24) {
    fake.shots.push_back({Bytes(size, static_cast<std::uint8_t>(sequence)), sequence, flags});
    camera.process();
  }
  auto frames() { return camera.samples<tactus::Image>("out"); }

  FakeCamera fake;
  tactus::Harness camera = (plugged_camera = &fake, tactus::Harness::of<CameraOnFake>());
};

}  // namespace

TEST_CASE_METHOD(CameraRig, "a camera streams more frames than it has buffers, and lets all go") {
  for (std::uint32_t i = 1; i <= 10; ++i) shoot(i);
  REQUIRE(frames().size() == 10);
  const auto last = frames().back();
  CHECK(last->format == Format::yuyv);
  CHECK(std::array{last->width, last->height, last->stride} == std::array{4U, 2U, 12U});
  CHECK(std::ranges::equal(last.elements(), Bytes(24, 10)));
  CHECK(camera.warnings().empty());
  camera.stop();
  CHECK(fake.descriptors == 0);
  CHECK(fake.mappings == 0);
}

TEST_CASE_METHOD(CameraRig, "a rate that only MJPEG has gives JPEG, passed on as it is") {
  camera.set("width", 8).set("height", 4).set("rate", 30.0);
  const std::string jpeg = jpeg_file(plain(8, 4, Format::mono8, {9}));
  fake.shots.push_back({Bytes(jpeg.begin(), jpeg.end())});
  camera.process();
  CHECK(frames().at(0)->format == Format::jpeg);
  CHECK(frames()[0]->width == 8);
  CHECK(std::ranges::equal(frames()[0].elements(), Bytes(jpeg.begin(), jpeg.end())));
  CHECK(camera.warnings().empty());
}

TEST_CASE_METHOD(CameraRig, "dropped and damaged frames are counted, also where the count wraps") {
  shoot(0xFFFF'FFFE);
  shoot(1);
  shoot(2, V4L2_BUF_FLAG_ERROR);
  shoot(3, 0, 23);
  shoot(5);
  shoot(5);
  CHECK(frames().size() == 4);
  CHECK(camera.count("dropped_frames") == 3);
  CHECK(camera.count("damaged_frames") == 2);
  CHECK(camera.warnings().size() == 2);
}

TEST_CASE_METHOD(CameraRig, "a frame has the driver's timestamp, less the latency") {
  camera.set("latency", tactus::Duration{50ms});
  camera.reset(100s);
  const auto monotonic = [] { return std::chrono::steady_clock::now().time_since_epoch(); };
  const auto stamp = std::chrono::floor<std::chrono::seconds>(monotonic()) - 2s;
  fake.shots.push_back({Bytes(24), 0, V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC, {stamp.count(), 500'000}});
  const auto least_age = monotonic() - stamp - 500ms;
  camera.process();
  const auto greatest_age = monotonic() - stamp - 500ms;
  CHECK(frames().at(0).timestamp() <= 100s - 50ms - least_age);
  CHECK(frames().at(0).timestamp() >= 100s - 50ms - greatest_age);

  shoot(1);
  CHECK(frames().at(1).timestamp() == 100s - 50ms);
}

TEST_CASE_METHOD(CameraRig, "an unplugged camera is waited for, and its count starts anew") {
  shoot(7);
  fake.errors[VIDIOC_DQBUF] = ENODEV;
  camera.process();
  CHECK_THAT(camera.warnings().at(0), has("/dev/video0 was unplugged"));
  CHECK(fake.descriptors + fake.mappings == 0);

  fake.errors.clear();
  fake.open_error = ENOENT;
  camera.run_until(5s);
  CHECK(camera.warnings().size() == 2);
  fake.open_error = 0;
  shoot(100);
  CHECK(frames().size() == 2);
  CHECK(camera.count("outages") == 1);
  CHECK(camera.count("dropped_frames") == 0);
}

TEST_CASE_METHOD(CameraRig, "a silent camera is opened anew") {
  camera.run_until(5s);
  camera.run_until(6s);
  CHECK(camera.warnings().empty());
  camera.process();
  CHECK_THAT(camera.warnings().at(0), has("sends no frames"));
  shoot(0);
  CHECK(frames().size() == 1);
}

TEST_CASE_METHOD(CameraRig, "each trouble with a camera comes with advice") {
  std::string advice;
  SECTION("forbidden") {
    fake.open_error = EACCES;
    advice = "usermod -aG video";
  }
  SECTION("busy") {
    fake.errors[VIDIOC_S_FMT] = EBUSY;
    advice = "in use by another program";
  }
  SECTION("a metadata node") {
    fake.abilities = V4L2_CAP_META_CAPTURE | V4L2_CAP_STREAMING;
    advice = "v4l2-ctl --list-devices";
  }
  SECTION("no bandwidth") {
    fake.errors[VIDIOC_STREAMON] = ENOSPC;
    advice = "set 'format: jpeg'";
  }
  SECTION("no such format") {
    camera.set("format", std::string{"rgb8"});
    advice = "offers 'H264', 'yuyv', 'jpeg', and not rgb8";
  }
  SECTION("no such size") {
    camera.set("width", 640).set("height", 480);
    advice = "cannot give 640x480, and offers 8x4";
  }
  SECTION("no such rate") {
    camera.set("rate", 60.0);
    advice = "runs at 30 Hz";
  }
  camera.process();
  CHECK_THAT(camera.warnings().at(0), has(advice));
  camera.stop();
  CHECK(fake.descriptors + fake.mappings == 0);
}

TEST_CASE("the real kernel's answers for an absent file and an ordinary one become advice") {
  const Scratch folder;
  const auto start = [](const std::string& path) {
    tactus::vision::V4l2Device{tactus::vision::kernel(), path}.start({});
  };
  CHECK_THROWS_WITH(start(folder / "video9"), has("video9 is not there"));
  CHECK_THROWS_WITH(start(folder.write("clip.mp4", "x")), has("is not a camera"));
}
