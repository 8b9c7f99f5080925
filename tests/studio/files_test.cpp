#include <QMenu>
#include <QMenuBar>
#include <QPlainTextEdit>
#include <QSvgRenderer>
#include <QTabWidget>
#include <csignal>

#include "driver.hpp"
#include "studio/look/theme.hpp"

using namespace test;

namespace {

Program studio_program(std::vector<std::string> arguments, const Scratch& folder) {
  arguments.insert(arguments.begin(), build_dir() / "bin/tactus-studio");
  return {arguments, folder.path(), {"QT_QPA_PLATFORM=offscreen"}};
}

}  // namespace

TEST_CASE("unsaved work is offered back after a crash and not after a clean end") {
  Driver studio{commented_sine};
  studio.click(studio.at("gain"));
  studio.type("gain", "7");
  CHECK(find_unsaved_work().empty());  // Its studio is still there.
  studio.window->abandon();
  studio.window = nullptr;
  CHECK(studio.folder.read("d.yaml") == commented_sine);

  studio.folder.write("d.yaml", std::string{commented_sine} + "# typed after the crash\n");
  studio.window = std::make_unique<Window>(false);
  studio.window->show();
  answer(QMessageBox::Yes);
  studio.window->offer_unsaved_work();
  CHECK_THAT(studio.text(), has("{gain: 7}") && has("# The source."));
  CHECK(studio.window->isWindowModified());
  CHECK(studio.page().editor.changed_on_disk());
  answer(QMessageBox::Cancel);
  CHECK(!studio.window->close());
  answer(QMessageBox::Discard);
  CHECK(studio.window->close());
  studio.window = nullptr;
  CHECK(find_unsaved_work().empty());
}

TEST_CASE("what another program has written is not replaced unasked") {
  const Driver studio{commented_sine};
  studio.press("Ctrl+L");
  const std::string theirs = std::string{commented_sine} + "# typed meanwhile\n";
  studio.folder.write("d.yaml", theirs);
  answer(QMessageBox::Cancel);
  studio.press("Ctrl+S");
  CHECK(studio.folder.read("d.yaml") == theirs);
}

TEST_CASE("a diagram saved elsewhere still finds its files") {
  const Driver studio;
  studio.folder.write("a/data/x.csv", "time_s,x\n0,1\n");
  studio.folder.write("a/sub.yaml",
                      "tactus: 1\ncomponents: {end: {type: core.sink}}\ninputs: {in: end.in}\n");
  studio.window->open(studio.folder.write("a/d.yaml", R"(tactus: 1
parameters: {folder: data}
components:
  one: {type: io.csv_reader, properties: {file: data/x.csv}}
  two: {type: io.csv_reader, properties: {file: "${folder}/x.csv"}}
  sub: {type: ./sub.yaml}
wires: [one.out -> sub.in]
)"));
  create_directory(studio.folder.path() / "b");
  REQUIRE(studio.window->save_as(studio.page(), "b/d.yaml"));
  CHECK(run_tactus({"run", "b/d.yaml", "--offline"}, studio.folder.path()).code == 0);

  answer(QMessageBox::Ok);
  CHECK(!studio.window->save_as(studio.page(), "b/d.yaml/below.yaml"));
}

TEST_CASE("broken YAML is kept and can be mended as text") {
  const Driver studio{"tactus: 1\ncomponents:\n  wave: {type: core.signal\n"};
  studio.drop_from_palette("gain", {100, 100});
  CHECK_THAT(studio.status_message(), has("cannot be edited"));
  on_dialog([](QDialog& dialog) {
    auto* edit = dialog.findChild<QPlainTextEdit*>();
    edit->moveCursor(QTextCursor::End);
    QTest::keyClick(edit, Qt::Key_Left);
    QTest::keyClicks(edit, "}");
    dialog.accept();
  });
  studio.press("Ctrl+U");
  CHECK(studio.text() == "tactus: 1\ncomponents:\n  wave: {type: core.signal}\n");
  CHECK(studio.scene().component("wave") != nullptr);
}

TEST_CASE("examples open in tabs and docks and recent files are remembered") {
  const auto entries = [](const Driver& studio, const char* name) {
    Q_EMIT studio.window->menuBar()->actions().first()->menu()->aboutToShow();
    return studio.window->findChild<QMenu*>(name)->actions();
  };
  {
    const Driver studio{commented_sine, true};
    const QList<QAction*> examples = entries(studio, "examples");
    (*std::ranges::find(examples, "demo.yaml", &QAction::text))->trigger();
    CHECK(studio.window->findChild<QTabWidget*>()->count() == 2);
    CHECK(studio.page().views.docks().size() == 2);
    studio.press("Ctrl+W");
    CHECK(studio.text() == commented_sine);
    CHECK(studio.canvas().hasFocus());
    studio.window->findChild<QDockWidget*>("palette")->close();
    studio.trigger("dark");
    CHECK(theme().dark);
    CHECK(studio.window->close());
  }
  const Driver studio{{}, true};
  CHECK(studio.window->findChild<QDockWidget*>("palette")->isHidden());
  CHECK(entries(studio, "recent").first()->text() == "demo.yaml");
}

TEST_CASE("the diagram is exported as PNG and SVG") {
  const Driver studio{commented_sine};
  REQUIRE(studio.canvas().export_to("d.png"));
  REQUIRE(studio.canvas().export_to("d.svg"));
  CHECK(QImage{"d.png"}.width() > 800);
  CHECK(QSvgRenderer{QString{"d.svg"}}.isValid());
  CHECK_THAT(studio.folder.read("d.svg"), has("<path"));
  CHECK(!studio.canvas().export_to("none/d.png"));
}

TEST_CASE("the program saves a screenshot of a run and exits") {
  const Scratch folder;
  const std::string demo = source_dir() / "diagrams/demo.yaml";
  const Outcome outcome =
      studio_program({demo, "--run", "--duration", "0.3s", "--screenshot", "new/s.png"}, folder)
          .wait();
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.out, has("GNSS alone"));
  CHECK(QImage{(folder / "new/s.png").c_str()}.size() == QSize{1366, 768});
  CHECK(std::ranges::distance(std::filesystem::directory_iterator{folder.path()}) == 1);

  folder.write("bad.yaml", "tactus: 1\ncomponents: {a: {type: core.gian}}\n");
  const Outcome faulty =
      studio_program({"bad.yaml", "--run", "--screenshot", "bad.png"}, folder).wait();
  CHECK(faulty.code == 2);
  CHECK_THAT(faulty.err, has("did you mean 'core.gain'"));
  CHECK(studio_program({"absent.yaml", "--screenshot", "s.png"}, folder).wait().code == 2);
}

TEST_CASE("SIGTERM drains the studio's run") {
  const Scratch folder;
  folder.write("d.yaml", QString{commented_sine}.replace("count: 50", "count: 0").toStdString());
  Program program = studio_program({"d.yaml", "--run"}, folder);
  wait_until([&] {
    return exists(folder.path() / "sine.csv") && split(folder.read("sine.csv")).size() > 5;
  });
  program.signal(SIGTERM);
  CHECK(program.wait().code == 0);
}
