#include "driver.hpp"

#include <QAbstractButton>
#include <QMimeData>
#include <QStatusBar>

#include "studio/look/theme.hpp"

namespace test {

void await(const std::function<bool()>& condition, int line) {
  if (!QTest::qWaitFor(condition, 60'000))
    throw std::runtime_error("waited in vain at line " + std::to_string(line));
}

void on_dialog(const std::function<void(QDialog&)>& act) {
  auto* timer = new QTimer{qApp};
  QObject::connect(timer, &QTimer::timeout, [timer, act] {
    auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
    if (dialog == nullptr) return;
    timer->stop();
    act(*dialog);
  });
  timer->start(5);
}

void answer(QMessageBox::StandardButton button) {
  on_dialog([button](QDialog& dialog) {
    QTest::mouseClick(dynamic_cast<QMessageBox&>(dialog).button(button), Qt::LeftButton);
  });
}

Driver::Driver(const std::string& diagram, bool remembers) {
  current_path(folder.path());
  set_theme(false);
  window = std::make_unique<Window>(remembers);
  window->show();
  window->activateWindow();
  await([this] { return window->isActiveWindow(); });
  if (!diagram.empty()) window->open(folder.write("d.yaml", diagram));
  QApplication::processEvents();
}

Driver::~Driver() {
  window.reset();
  current_path(old_folder_);
}

std::string Driver::status_message() const {
  return window->statusBar()->currentMessage().toStdString();
}

QPoint Driver::at(const std::string& component) const {
  REQUIRE(scene().component(component) != nullptr);
  return canvas().mapFromScene(scene().component(component)->pos() + QPointF{40, 15});
}

QPoint Driver::output(const std::string& component, const std::string& port) const {
  return canvas().mapFromScene(
      scene().component(component)->port_position({{component, port}, false}));
}

QPoint Driver::input(const std::string& component, const std::string& port) const {
  return canvas().mapFromScene(
      scene().component(component)->port_position({{component, port}, true}));
}

void Driver::click(QPoint point, Qt::KeyboardModifiers modifiers) const {
  QTest::mouseClick(canvas().viewport(), Qt::LeftButton, modifiers, point);
}

void Driver::click_wire(const std::string& key) const {
  REQUIRE(scene().wire(key) != nullptr);
  click(canvas().mapFromScene(scene().wire(key)->route().pointAtPercent(0.5)));
}

void Driver::drag(QPoint from, QPoint to, const std::function<void()>& meanwhile) const {
  QWidget* viewport = canvas().viewport();
  QTest::mousePress(viewport, Qt::LeftButton, {}, from);
  for (const QPoint point : {(from + to) / 2, to}) QTest::mouseMove(viewport, point);
  if (meanwhile) meanwhile();
  QTest::mouseRelease(viewport, Qt::LeftButton, {}, to);
}

void Driver::drop(const QMimeData& data, QPoint point) const {
  QDragEnterEvent enter{point, Qt::CopyAction, &data, Qt::LeftButton, {}};
  QApplication::sendEvent(canvas().viewport(), &enter);
  REQUIRE(enter.isAccepted());
  QDropEvent event{point, Qt::CopyAction, &data, Qt::LeftButton, {}};
  QApplication::sendEvent(canvas().viewport(), &event);
}

void Driver::drop_from_palette(const QString& name, QPoint point) const {
  const auto& tree = find<QTreeWidget>("palette");
  const QTreeWidgetItem* item = tree.findItems(name, Qt::MatchRecursive).at(0);
  drop(*std::unique_ptr<QMimeData>{tree.model()->mimeData({tree.indexFromItem(item)})}, point);
}

void Driver::press(const char* keys) const {
  window->activateWindow();
  await([this] { return window->isActiveWindow(); });
  canvas().setFocus();
  QTest::keySequence(&canvas(), QKeySequence{keys});
}

void Driver::trigger(const char* action) const {
  auto* found = window->findChild<QAction*>(action);
  REQUIRE(found->isEnabled());
  found->trigger();
}

void Driver::type(const QString& row, const QString& value) const {
  auto* line = find<QWidget>("inspector", row).findChild<QLineEdit*>();
  line->setFocus();
  line->selectAll();
  QTest::keyClick(line, Qt::Key_Delete);
  QTest::keyClicks(line, value);
  QTest::keyClick(line, Qt::Key_Return);
}

void Driver::click_item(QTreeWidget& list, const QTreeWidgetItem* item, int column) const {
  QTest::mouseClick(list.viewport(), Qt::LeftButton, {},
                    list.visualRect(list.indexFromItem(item, column)).center());
}

void Driver::await_end() const {
  await([this] { return !page().runner().session.running(); });
}

}  // namespace test
