// How long a diagram of 500 components takes to open and to edit, and how smoothly it pans.

#include <QApplication>
#include <QElapsedTimer>
#include <QMouseEvent>
#include <QTemporaryDir>
#include <random>

#include <fmt/core.h>

#include "studio/look/theme.hpp"
#include "studio/window/window.hpp"

namespace {

using namespace tactus::studio;

/// 25 chains of 20, with wires across them, and no layout.
std::string large_diagram() {
  std::mt19937 chance{1};
  std::string components;
  std::string wires;
  for (int chain = 0; chain < 25; ++chain) {
    for (int link = 0; link < 20; ++link) {
      const bool joins = link % 4 == 2;
      components += fmt::format("  c{}_{}:\n    type: {}\n", chain, link,
                                link == 0    ? "core.signal"
                                : link == 19 ? "core.sink"
                                : joins      ? "core.merge"
                                             : "core.gain");
      if (link > 0)
        wires += fmt::format("  - c{0}_{1}.out -> c{0}_{2}.{3}\n", chain, link - 1, link,
                             joins ? "in1" : "in");
      if (joins)
        wires += fmt::format("  - c{}_{}.out -> c{}_{}.in2\n", (chain + 1 + chance() % 2) % 25,
                             link - 1 - chance() % 2, chain, link);
    }
  }
  return "tactus: 1\ncomponents:\n" + components + "wires:\n" + wires;
}

double milliseconds(const std::function<void()>& work) {
  QElapsedTimer timer;
  timer.start();
  work();
  QApplication::processEvents();
  return static_cast<double>(timer.nsecsElapsed()) / 1e6;
}

/// Each frame is a move of the mouse with its middle button down, and all that follows from it.
double frames_a_second(Canvas& canvas) {
  constexpr int frames = 120;
  const auto send = [&](QEvent::Type type, QPointF at) {
    QMouseEvent event{type, at, at, Qt::MiddleButton, Qt::MiddleButton, {}};
    QApplication::sendEvent(canvas.viewport(), &event);
  };
  send(QEvent::MouseButtonPress, {300, 200});
  double total = 0;
  for (int frame = 1; frame <= frames; ++frame) {
    total += milliseconds([&] {
      send(QEvent::MouseMove,
           {300 + 200 * std::sin(frame / 10.0), 200 + 100 * std::sin(frame / 7.0)});
      canvas.viewport()->repaint();
    });
  }
  send(QEvent::MouseButtonRelease, {});
  return frames * 1000 / total;
}

}  // namespace

int main(int argc, char** argv) {
  const QTemporaryDir folder;
  qputenv("XDG_DATA_HOME", folder.path().toUtf8());
  const QApplication application{argc, argv};
  QFile file{folder.filePath("large.yaml")};
  if (!file.open(QIODevice::WriteOnly) || file.write(large_diagram().c_str()) < 0 || !file.flush())
    return 1;

  set_theme(false);
  Window window{false};
  window.resize(1920, 1080);
  window.show();
  QApplication::processEvents();
  const double opening = milliseconds([&] {
    window.open(file.fileName().toStdString());
    window.repaint();
  });
  Page& page = window.page();
  fmt::print("{} components and {} wires: laid out, checked and shown in {:.0f} ms\n",
             page.editor.picture().components().size(), page.editor.picture().wires().size(),
             opening);
  fmt::print("panning, all in view: {:.0f} frames a second\n", frames_a_second(page.canvas));
  for (const double zoom : {0.31, 0.61, 1.0}) {
    page.canvas.zoom_by(zoom / page.canvas.zoom());
    fmt::print("panning at {:.0f} %: {:.0f} frames a second\n", 100 * zoom,
               frames_a_second(page.canvas));
  }

  Names all;
  for (const auto& [name, at] : page.editor.positions()) all.insert(name);
  const auto report = [](const char* what, const std::function<void()>& edit) {
    fmt::print("{}: {:.0f} ms\n", what, milliseconds(edit));
  };
  report("the first move", [&] { move_components(page.editor, {{"c0_0", {-50, 0}}}, {}); });
  report("another", [&] { move_components(page.editor, {{"c0_0", {-90, 0}}}, {}); });
  report("undo", [&] { page.editor.history().undo(); });
  report("copy and paste all",
         [&] { paste_components(page.editor, copy_components(page.editor, all), {}, {0, 9000}); });
  report("delete as many", [&] { remove_places(page.editor, all); });
}
