#pragma once

#include <QFrame>
#include <memory>

class QLabel;
class QLineEdit;
class QTreeWidget;
class QTreeWidgetItem;

namespace tactus::engine {
class Registry;
}

namespace tactus::studio {

/// The components by package, to search, read about and drag.
class Palette : public QFrame {
  Q_OBJECT

public:
  explicit Palette(std::shared_ptr<engine::Registry> registry, QWidget* parent = nullptr);

  /// Lists another registry's components, or the same one's anew.
  void show_registry(std::shared_ptr<engine::Registry> registry);
  /// Shows it as a pop-up, which deletes itself.
  void pop_up(QPoint at, const QString& typed);
  void focus_search();

Q_SIGNALS:
  void chosen(const std::string& type);

private:
  bool eventFilter(QObject* watched, QEvent* event) override;
  void filter();
  void show_help(const QTreeWidgetItem* item);
  void choose(const QTreeWidgetItem* item);

  std::shared_ptr<engine::Registry> registry_;
  std::size_t package_count_ = 0;
  QLineEdit* search_;
  QTreeWidget* tree_;
  QLabel* help_;
};

}  // namespace tactus::studio
