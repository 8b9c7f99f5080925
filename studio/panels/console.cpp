#include "studio/panels/console.hpp"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <QScrollBar>
#include <QTime>
#include <QTimer>
#include <QToolButton>
#include <QVBoxLayout>

#include "studio/look/icons.hpp"
#include "studio/look/plain.hpp"

namespace tactus::studio {

Console::Console() : level_(new QComboBox), search_(new QLineEdit), lines_(new QListWidget) {
  level_->addItems({tr("All"), tr("Warnings"), tr("Errors")});
  search_->setPlaceholderText(tr("Filter"));
  search_->addAction(icon("search"), QLineEdit::LeadingPosition);
  auto* clear = new QToolButton;
  clear->setIcon(icon("clear"));
  clear->setToolTip(tr("Clear"));
  lines_->setUniformItemSizes(true);
  lines_->setSelectionMode(QAbstractItemView::ExtendedSelection);
  lines_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  lines_->setContextMenuPolicy(Qt::ActionsContextMenu);
  QAction* copy = lines_->addAction(tr("Copy"), QKeySequence::Copy, this, [this] {
    QString text;
    for (int row = 0; row < lines_->count(); ++row) {
      if (lines_->item(row)->isSelected()) text += lines_->item(row)->text() + '\n';
    }
    QApplication::clipboard()->setText(text);
  });
  copy->setShortcutContext(Qt::WidgetShortcut);

  auto* bar = new QHBoxLayout;
  bar->setContentsMargins(6, 4, 6, 4);
  bar->setSpacing(4);
  bar->addWidget(level_);
  bar->addWidget(search_, 1);
  bar->addWidget(clear);
  auto* layout = new QVBoxLayout{this};
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addLayout(bar);
  layout->addWidget(lines_);

  const auto filter = [this] {
    for (int row = 0; row < lines_->count(); ++row) apply_filter(*lines_->item(row));
  };
  connect(level_, &QComboBox::currentIndexChanged, this, filter);
  connect(search_, &QLineEdit::textChanged, this, filter);
  connect(clear, &QToolButton::clicked, lines_, &QListWidget::clear);
}

void Console::add(const engine::Message& message) {
  constexpr std::array icons{"info", "warning", "error"};
  constexpr std::size_t longest = 2000;
  const QString text =
      qt((message.subject.empty() ? "" : message.subject + ": ") + message.text.substr(0, longest))
          .simplified();
  auto* item = new QListWidgetItem{icon(icons.at(static_cast<std::size_t>(message.severity))),
                                   QTime::currentTime().toString("HH:mm:ss  ") + text, lines_};
  item->setData(Qt::UserRole, static_cast<int>(message.severity));
  item->setToolTip(plain_tip(text));
  apply_filter(*item);
  if (lines_->count() > most_lines) delete lines_->takeItem(0);

  // It follows the newest line unless the user has scrolled back, and once for a whole burst.
  const QScrollBar* bar = lines_->verticalScrollBar();
  if (bar->value() != bar->maximum() || std::exchange(scroll_due_, true)) return;
  QTimer::singleShot(0, this, [this] {
    scroll_due_ = false;
    lines_->scrollToBottom();
  });
}

void Console::apply_filter(QListWidgetItem& item) const {
  const bool hidden = item.data(Qt::UserRole).toInt() < level_->currentIndex() ||
                      !item.text().contains(search_->text(), Qt::CaseInsensitive);
  if (hidden != item.isHidden()) item.setHidden(hidden);
}

}  // namespace tactus::studio
