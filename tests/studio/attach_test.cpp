#include <QComboBox>
#include <QDialog>
#include <QDir>

#include <tactus/reflect.hpp>

#include "driver.hpp"

using namespace test;

namespace {

constexpr const char* watched = R"(tactus: 1
components:
  wave: {type: core.signal, properties: {shape: constant, rate: 100 Hz}}
  gain: {type: core.gain, properties: {gain: 2}, host: north}
  table: {type: display.table, host: north}
wires:
  - wave.out -> gain.in
  - gain.out -> table.in1
)";

/// Counts the samples that have this value.
struct Tally : tactus::engine::Tap {
  explicit Tally(double wanted) : value(wanted) {}
  void observe(const TactusSample& sample) override {
    if (tactus::detail::load<double>(sample.data) == value) ++count;
  }
  double value;
  std::atomic<int> count{0};
};

}  // namespace

TEST_CASE(
    "the studio attaches to a run on two hosts, steers and records it, and leaves it running") {
  const Scratch vehicle;
  const std::string file = vehicle.write("car.yaml", watched);
  Program run{{tactus_program(), "run", file, "--spawn-hosts", "--duration", "200s"},
              vehicle.path()};
  const std::string process = std::to_string(run.id());
  const auto status = [&] { return run_tactus({"ctl", "--run", process}, "/").out; };
  wait_until([&] { return status().find("host north: running") != std::string::npos; });
  const bool has_file = GENERATE(true, false);
  if (!has_file) std::filesystem::remove(file);

  Driver studio;
  on_dialog([&](QDialog& dialog) {
    auto* choice = dialog.findChild<QComboBox*>("run");
    choice->setCurrentIndex(choice->findData(run.id()));
    dialog.accept();
  });
  studio.trigger("attach");
  Session& session = studio.page().session;
  REQUIRE(session.attached());
  CHECK((studio.page().editor.document().file() == file) == has_file);
  CHECK(studio.text() == watched);
  CHECK(studio.scene().component("gain")->host() == "north");
  await([&] { return studio.scene().wire("wave.out -> gain.in")->label().endsWith("Hz"); });

  const auto fives = std::make_shared<Tally>(5);
  session.attach("table.in1", fives);
  studio.click(studio.at("gain"));
  studio.type("gain", "5");
  studio.click_wire("gain.out -> table.in1");
  await([&] {
    const auto* value = studio.find<QTreeWidget>("inspector").topLevelItem(1);
    return fives->count > 20 && value != nullptr && value->text(1) == "5";
  });

  studio.press("Ctrl+R");
  await([&] { return session.recording(); });
  if (has_file) {
    studio.trigger("detach");
    CHECK(!session.running());
  } else {
    studio.window.reset();
  }
  CHECK_THAT(status(), has("host north: running") && has("recording to car_"));
  run_tactus({"ctl", "--run", process, "stop"}, "/");
  CHECK(run.wait().code == 0);
  CHECK(QDir{vehicle.path().c_str()}.entryList({"car_*.mcap"}).size() == 2);
}

TEST_CASE("an attached run is stopped only after a question, and its end shows") {
  const Scratch vehicle;
  Program run{{tactus_program(), "run", vehicle.write("car.yaml", watched), "--offline", "--at",
               "0s: speed 1"},
              vehicle.path()};
  const std::string process = std::to_string(run.id());
  wait_until([&] { return run_tactus({"ctl", "--run", process}, "/").code == 0; });
  const Driver studio;
  studio.window->attach({process});
  answer(QMessageBox::Yes);
  studio.press("Shift+F5");
  studio.await_end();
  CHECK(studio.page().session.status().failures.empty());
  CHECK(run.wait().code == 0);
  CHECK_THROWS_WITH(studio.window->attach({process}), has("run"));
}

TEST_CASE("the inspector sets a component's host, and the canvas shows it") {
  const Driver studio{commented_sine};
  studio.click(studio.at("gain"));
  studio.type("host", "roadside");
  CHECK_THAT(studio.text(), has("    host: roadside\n"));
  CHECK(studio.scene().component("gain")->host() == "roadside");
}
