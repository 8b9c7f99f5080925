#pragma once

#include <QApplication>
#include <QLineEdit>
#include <QMessageBox>
#include <QTest>
#include <QTreeWidget>

#include "studio/window/window.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/program.hpp"

namespace test {

using namespace tactus::studio;

inline constexpr const char* commented_sine = R"(# A sine, scaled.
tactus: 1
parameters:
  out: sine.csv  # where it goes
components:
  # The source.
  wave:
    type: core.signal
    properties: {shape: counter, rate: 100 Hz, count: 50}
  gain:
    type: core.gain
    properties: {gain: 2}
  log:
    type: io.csv_writer
    properties: {file: "${out}"}
wires:
  - wave.out -> gain.in
  - {from: gain.out, to: log.in, reader: never_skipping}
)";

/// Lets the GUI run until the condition holds. Throws after a minute.
void await(const std::function<bool()>& condition, int line = __builtin_LINE());

/// Deals with the next dialog that opens.
void on_dialog(const std::function<void(QDialog&)>& act);
void answer(QMessageBox::StandardButton button);

/// Works a real window with mouse and key events, in a folder of its own.
class Driver {
public:
  /// With a `diagram`, that is opened as `d.yaml`.
  explicit Driver(const std::string& diagram = {}, bool remembers = false);
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  ~Driver();

  Page& page() const { return window->page(); }
  Canvas& canvas() const { return page().canvas; }
  Scene& scene() const { return canvas().diagram(); }
  std::string text() const { return page().editor.document().text(); }
  std::string status_message() const;

  // Places in the canvas's viewport.
  QPoint at(const std::string& component) const;
  QPoint output(const std::string& component, const std::string& port = "out") const;
  QPoint input(const std::string& component, const std::string& port = "in") const;

  void click(QPoint point, Qt::KeyboardModifiers modifiers = {}) const;
  void click_wire(const std::string& key) const;
  /// `meanwhile` runs just before the button is let go.
  void drag(QPoint from, QPoint to, const std::function<void()>& meanwhile = {}) const;
  void drop(const QMimeData& data, QPoint point) const;
  void drop_from_palette(const QString& name, QPoint point) const;
  /// To the canvas.
  void press(const char* keys) const;
  void trigger(const char* action) const;
  /// Into a row of the inspector, with Return.
  void type(const QString& row, const QString& value) const;
  void click_item(QTreeWidget& list, const QTreeWidgetItem* item, int column = 0) const;
  void await_end() const;

  /// In the dock of that name. Not one that is about to be deleted.
  template <class T>
  T& find(const QString& dock, const QString& name = {}) const {
    QApplication::processEvents();
    for (QWidget* widget : window->findChild<QDockWidget*>(dock)->findChildren<QWidget*>(name)) {
      if (auto* found = dynamic_cast<T*>(widget)) return *found;
    }
    throw std::runtime_error("there is no such widget: " + name.toStdString());
  }

  Scratch folder;
  std::unique_ptr<Window> window;

private:
  std::filesystem::path old_folder_ = std::filesystem::current_path();
};

}  // namespace test
