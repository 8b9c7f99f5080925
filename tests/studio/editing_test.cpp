#include <QClipboard>
#include <QComboBox>
#include <QLabel>
#include <QMimeData>
#include <QProcess>

#include "driver.hpp"

using namespace test;

TEST_CASE("a diagram drawn with mouse and keys and undone and redone and saved runs headless") {
  const Driver studio;
  const std::string blank = studio.text();
  studio.drop_from_palette("signal", {100, 100});
  studio.type("count", "4");
  auto* shape = studio.find<QWidget>("inspector", "shape").findChild<QComboBox*>();
  QTest::keyClicks(shape, "cou");
  studio.drop_from_palette("gain", {350, 200});
  studio.type("gain", "2,5");
  studio.drop_from_palette("csv_writer", {600, 100});
  studio.type("file", "out.csv");
  CHECK(studio.find<QTreeWidget>("problems").topLevelItemCount() == 2);
  studio.drag(studio.output("signal"), studio.input("gain"));
  studio.drag(studio.input("csv_writer"), studio.at("gain"));
  CHECK(studio.find<QTreeWidget>("problems").topLevelItemCount() == 0);

  const std::string drawn = studio.text();
  const int steps = studio.page().editor.history().count();
  for (int i = 0; i < steps; ++i) studio.press("Ctrl+Z");
  CHECK(studio.text() == blank);
  CHECK(studio.scene().items().empty());
  for (int i = 0; i < steps; ++i) studio.press("Ctrl+Shift+Z");
  CHECK(studio.text() == drawn);

  on_dialog([](QDialog& dialog) {
    auto* name = dialog.findChild<QLineEdit*>("fileNameEdit");
    name->setText("mine");
    QTest::keyClick(name, Qt::Key_Return);
  });
  studio.press("Ctrl+S");
  CHECK(!studio.window->isWindowModified());
  CHECK(run_tactus({"run", "mine.yaml", "--offline"}, studio.folder.path()).code == 0);
  CHECK(studio.folder.read("out.csv") == "time_s,value\n0,0\n0.01,2.5\n0.02,5\n0.03,7.5\n");
}

TEST_CASE("a drag with a real pointer", "[.][pointer]") {
  const Driver studio;
  const auto pointer = [](const QStringList& words) {
    QProcess tool;
    tool.start("xdotool", words);
    await([&] { return tool.state() == QProcess::NotRunning; });
    REQUIRE(tool.error() == QProcess::UnknownError);
  };
  // The drag has an event loop of its own, so all of it goes in one call.
  const auto drag = [&](QPoint from, QPoint to) {
    QStringList words;
    for (int step = 0; step <= 8; ++step) {
      const QPoint point = from + (to - from) * step / 8;
      words << "mousemove" << "--sync" << QString::number(point.x()) << QString::number(point.y())
            << "sleep" << "0.05";
      if (step == 0) words << "mousedown" << "1";
    }
    pointer(words << "mouseup" << "1");
  };
  const auto on_screen = [&](QPoint point) {
    return studio.canvas().viewport()->mapToGlobal(point);
  };

  auto& tree = studio.find<QTreeWidget>("palette");
  for (const auto& [name, x] : {std::pair{"signal", 150}, {"gain", 500}}) {
    const QTreeWidgetItem* item = tree.findItems(name, Qt::MatchRecursive).at(0);
    tree.scrollToItem(item);
    drag(tree.viewport()->mapToGlobal(tree.visualItemRect(item).center()), on_screen({x, 150}));
    await([&, added = name] { return studio.scene().component(added) != nullptr; });
  }
  drag(on_screen(studio.output("signal")), on_screen(studio.input("gain")));
  await([&] { return !studio.page().editor.picture().wires().empty(); });
  CHECK_THAT(studio.text(), has("- signal.out -> gain.in"));
}

TEST_CASE("typing on the canvas adds the best match and the palette can be searched") {
  const Driver studio;
  QTest::keyClick(&studio.canvas(), Qt::Key_E);
  auto* search = QApplication::activePopupWidget()->findChild<QLineEdit*>();
  QTest::keyClicks(search, "kf");
  QTest::keyClick(search, Qt::Key_Return);
  CHECK_THAT(studio.text(), has("type: fusion.vehicle_ekf"));

  auto& box = studio.find<QLineEdit>("palette");
  QTest::keyClicks(&box, "MCAP bag");
  CHECK_THAT(studio.find<QLabel>("palette").text().toStdString(), has("Plays a recording"));
  CHECK(studio.find<QTreeWidget>("palette").findItems("core", {}).at(0)->isHidden());
  QTest::keyClick(&box, Qt::Key_Return);
  CHECK(studio.scene().selected_places() == Names{"player"});
}

TEST_CASE("ports that fit light up and a refused wire says why") {
  const Driver studio{
      "tactus: 1\ncomponents:\n  car: {type: sim.vehicle}\n  gain: {type: core.gain}\n  local: "
      "{type: gnss.to_local}\n  both: {type: core.merge}\n"
      "wires: [car.imu -> both.in1]\n"};
  const std::string before = studio.text();
  studio.drag(studio.output("car", "gnss"), studio.input("gain"), [&] {
    CHECK(studio.scene().component("local")->is_lit({{"local", "in"}, true}));
    CHECK(!studio.scene().component("gain")->is_lit({{"gain", "in"}, true}));
    CHECK(!studio.scene().component("local")->is_lit({{"local", "out"}, false}));
  });
  CHECK(studio.status_message() == "car.gnss carries gnss_fix, but gain.in takes float64");
  studio.drag(studio.output("car", "speed"), studio.input("both", "in1"));
  CHECK_THAT(studio.status_message(), has("already fed by car.imu"));
  studio.drag(studio.output("car", "speed"), studio.input("both", "in2"));
  CHECK_THAT(studio.status_message(), has("must have the type of both.in1"));
  CHECK(studio.text() == before);
}

TEST_CASE("a wire is moved by its end with its options and dropped to remove it") {
  const Driver studio{commented_sine};
  studio.drop_from_palette("sink", {600, 60});
  studio.drag(studio.input("log"), studio.input("sink"));
  CHECK_THAT(studio.text(),
             has("{from: gain.out, to: sink.in, reader: never_skipping}") && !has("log.in"));
  studio.click(studio.input("sink"));
  CHECK(studio.page().editor.picture().wires().size() == 2);
  studio.drag(studio.input("sink"), {20, 20});
  CHECK(studio.page().editor.picture().wires().size() == 1);
}

TEST_CASE("components are moved on the grid and box-selected and disabled and deleted") {
  const Driver studio{commented_sine};
  const Positions first = studio.page().editor.positions();
  CHECK(first.at("wave").x < first.at("gain").x);
  CHECK(first.at("gain").x < first.at("log").x);
  studio.click(studio.at("gain"));
  CHECK(studio.text() == commented_sine);
  studio.drag(studio.at("gain"), studio.at("gain") + QPoint{3, 62});
  CHECK(studio.page().editor.document().written().layout.at("gain") ==
        Position{first.at("gain").x, first.at("gain").y + 60});
  CHECK(studio.page().editor.positions().at("log") == first.at("log"));

  studio.drag({5, 5}, studio.at("gain"));
  CHECK(studio.scene().selected_components() == Names{"wave", "gain"});
  studio.press("Ctrl+E");
  CHECK(!studio.page().editor.picture().component("wave")->enabled);
  studio.press("Del");
  CHECK(studio.page().editor.picture().components().size() == 1);
  CHECK_THAT(studio.text(), has("# The source.") && !has("gain"));
}

TEST_CASE("a rename carries the wires along") {
  const Driver studio{commented_sine};
  studio.click(studio.at("gain"));
  studio.press("F2");
  auto* box = studio.canvas().findChild<QLineEdit*>();
  QTest::keyClicks(box, "twice");
  QTest::keyClick(box, Qt::Key_Return);
  CHECK_THAT(studio.text(),
             has("wave.out -> twice.in") && has("from: twice.out") && !has("layout"));
  studio.type("name", "log");
  CHECK(studio.scene().selected_places() == Names{"twice"});
  studio.type("name", "double");
  CHECK(studio.scene().selected_places() == Names{"double"});
}

TEST_CASE("the inspector refuses a bad value and sets threads and wires") {
  const Driver studio{commented_sine};
  studio.click(studio.at("wave"));
  studio.type("rate", "-1 Hz");
  studio.type("priority", "200");
  CHECK(studio.text() == commented_sine);
  CHECK(!studio.find<QWidget>("inspector", "rate").findChild<QLabel*>()->text().isEmpty());
  CHECK_THAT(studio.status_message(), has("priority is not changed"));
  studio.type("rate", "2 kHz");
  QTest::keySequence(QApplication::focusWidget(), QKeySequence{"Ctrl+Z"});
  CHECK(studio.text() == commented_sine);
  studio.type("rate", "1 kHz");
  studio.type("deadline", "2 ms");
  studio.type("count", "");
  CHECK_THAT(studio.text(), has("{shape: counter, rate: 1 kHz}\n    deadline: 2 ms\n"));

  studio.click_wire("wave.out -> gain.in");
  studio.type("subsampling", "3");
  QTest::keyClicks(studio.find<QWidget>("inspector", "reader").findChild<QComboBox*>(), "s");
  CHECK_THAT(studio.text(), has("{from: wave.out, to: gain.in, reader: sampling, subsampling: 3}"));
  studio.click({5, 5});
  studio.type("out", "other.csv");
  CHECK_THAT(studio.text(), has("out: other.csv  # where it goes"));
}

TEST_CASE("copies go between windows as YAML with their wires and parameters and files") {
  const Driver from{commented_sine};
  from.folder.write("data.csv", "time_s,x\n0,1\n");
  QMimeData file;
  file.setUrls({QUrl::fromLocalFile((from.folder / "data.csv").c_str())});
  from.drop(file, {100, 60});
  from.press("Ctrl+A");
  from.press("Ctrl+C");
  CHECK_THAT(QApplication::clipboard()->text().toStdString(),
             has("file: data.csv") && has("wave.out -> gain.in"));

  const Driver to;
  to.press("Ctrl+V");
  CHECK(to.page().editor.picture().faults().empty());
  CHECK_THAT(to.text(),
             has("out: sine.csv") && has(from.folder.path().filename().string() + "/data.csv"));
  to.scene().select({"wave", "gain"});
  to.press("Ctrl+D");
  CHECK(to.scene().selected_places() == Names{"wave2", "gain2"});
  CHECK_THAT(to.text(), has("wave2.out -> gain2.in"));

  QApplication::clipboard()->setText("just words");
  to.press("Ctrl+V");
  CHECK(to.status_message() == "the clipboard holds no components");
}

TEST_CASE("a missing plugin leaves a placeholder and a click on its fault goes there") {
  const Driver studio{R"(tactus: 1
components:
  wave: {type: core.signal}
  lidar: {type: "acme.<b>lidar", properties: {range: 50 m, beams: [1, 2]}}
  end: {type: core.sink}
wires: [wave.out -> lidar.sync, lidar.points -> end.in, wave.ot -> lidar.other]
)"};
  CHECK(studio.page().editor.picture().component("lidar")->kind ==
        ComponentInfo::Kind::placeholder);
  auto& problems = studio.find<QTreeWidget>("problems");
  REQUIRE(problems.topLevelItemCount() == 2);
  studio.click_item(problems, problems.topLevelItem(1));
  CHECK(studio.scene().selected_places() == Names{"wave.ot -> lidar.other"});
  studio.click_item(problems, problems.topLevelItem(0));
  CHECK(studio.scene().selected_places() == Names{"lidar"});
  for (const QLabel* label : studio.find<QWidget>("inspector").window()->findChildren<QLabel*>()) {
    if (label->text().contains("<b>")) CHECK(label->textFormat() == Qt::PlainText);
  }

  studio.type("range", "60 m");
  studio.type("name", "front");
  CHECK_THAT(studio.text(), has("{range: 60 m, beams: [1, 2]}") && has("front.points -> end.in"));
}

TEST_CASE("a group becomes a sub-diagram that gives the same values") {
  const Driver studio{commented_sine};
  run_tactus({"run", "d.yaml", "--offline", "--set", "out=before.csv"}, studio.folder.path());
  studio.click(studio.at("gain"));
  studio.click(studio.at(GENERATE("log", "wave")), Qt::ShiftModifier);
  on_dialog([](QDialog& dialog) { QTest::keyClick(&dialog, Qt::Key_Return); });
  studio.press("Ctrl+G");
  CHECK(studio.page().editor.picture().components().size() == 2);
  CHECK(studio.page().editor.picture().faults().empty());
  studio.press("Ctrl+S");
  run_tactus({"run", "d.yaml", "--offline", "--set", "out=after.csv"}, studio.folder.path());
  CHECK(studio.folder.read("after.csv") == studio.folder.read("before.csv"));

  const std::string inner = studio.folder.read("group.yaml");
  CHECK(!group_components(studio.page().editor, {"group"}, "group"));
  CHECK(studio.folder.read("group.yaml") == inner);
}
