#include "studio/panels/palette.hpp"

#include <QApplication>
#include <QKeyEvent>
#include <QLineEdit>
#include <QMimeData>
#include <QPainter>
#include <QScreen>
#include <QStyledItemDelegate>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "engine/plugin/registry.hpp"
#include "studio/canvas/canvas.hpp"
#include "studio/look/icons.hpp"
#include "studio/look/plain.hpp"

namespace tactus::studio {
namespace {

constexpr int type_role = Qt::UserRole;
constexpr int help_role = Qt::UserRole + 1;

class ComponentTree final : public QTreeWidget {
  QStringList mimeTypes() const override { return {component_mime_type}; }
  QMimeData* mimeData(const QList<QTreeWidgetItem*>& items) const override {
    auto* mime = new QMimeData;
    mime->setData(component_mime_type, items.first()->data(0, type_role).toString().toUtf8());
    return mime;
  }

  /// A component has its package's colour before it, as on the canvas.
  void drawBranches(QPainter* painter, const QRect& rect, const QModelIndex& index) const override {
    const QPointF centre{rect.right() - 6.0, rect.center().y() + 1.0};
    if (!index.parent().isValid())
      return icon(isExpanded(index) ? "opened" : "closed")
          .paint(painter, QRect{centre.toPoint() - QPoint{8, 8}, QSize{16, 16}});
    painter->setRenderHint(QPainter::Antialiasing);
    painter->setPen(Qt::NoPen);
    painter->setBrush(color_of(index.parent().data().toString().toStdString()));
    painter->drawRoundedRect(QRectF{centre - QPointF{4, 4}, QSizeF{8, 8}}, 2, 2);
  }
};

/// 0 if a word is not found at all; more for a match in the name than in the help.
int score_of(const QTreeWidgetItem& item, const QStringList& words) {
  int score = 1;
  for (const QString& word : words) {
    const QString type = item.data(0, type_role).toString();
    if (item.text(0).compare(word, Qt::CaseInsensitive) == 0 ||
        type.compare(word, Qt::CaseInsensitive) == 0) {
      score += 8;
    } else if (item.text(0).startsWith(word, Qt::CaseInsensitive)) {
      score += 4;
    } else if (type.contains(word, Qt::CaseInsensitive)) {
      score += 2;
    } else if (!item.data(0, help_role).toString().contains(word, Qt::CaseInsensitive)) {
      return 0;
    }
  }
  return score;
}

}  // namespace

Palette::Palette(std::shared_ptr<engine::Registry> registry, QWidget* parent)
    : QFrame(parent),
      search_(new QLineEdit),
      tree_(new ComponentTree),
      help_(plain_label({}, "hint")) {
  search_->setPlaceholderText(tr("Search components"));
  search_->addAction(icon("search"), QLineEdit::LeadingPosition);
  search_->installEventFilter(this);
  tree_->setHeaderHidden(true);
  tree_->setDragEnabled(true);
  tree_->setIndentation(16);
  help_->setWordWrap(true);
  help_->setAlignment(Qt::AlignTop);
  help_->setContentsMargins(8, 6, 8, 6);
  help_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  help_->setFixedHeight(5 * fontMetrics().lineSpacing() + 12);
  help_->hide();

  auto* top = new QHBoxLayout;
  top->setContentsMargins(6, 4, 6, 6);
  top->addWidget(search_);
  auto* layout = new QVBoxLayout{this};
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addLayout(top);
  layout->addWidget(tree_, 1);
  layout->addWidget(help_);

  connect(search_, &QLineEdit::textChanged, this, &Palette::filter);
  connect(search_, &QLineEdit::returnPressed, this, [this] { choose(tree_->currentItem()); });
  connect(tree_, &QTreeWidget::currentItemChanged, this, &Palette::show_help);
  connect(tree_, &QTreeWidget::itemActivated, this, &Palette::choose);
  show_registry(std::move(registry));
}

void Palette::show_registry(std::shared_ptr<engine::Registry> registry) {
  if (registry == registry_ && registry->packages().size() == package_count_) return;
  registry_ = std::move(registry);
  package_count_ = registry_->packages().size();
  tree_->clear();
  for (const engine::Package* package : registry_->packages()) {
    if (package->components.empty()) continue;
    auto* group = new QTreeWidgetItem{tree_, {qt(package->name)}};
    group->setFlags(Qt::ItemIsEnabled);
    QFont bold = font();
    bold.setWeight(QFont::DemiBold);
    group->setFont(0, bold);
    for (const engine::ComponentType& type : package->components) {
      auto* item = new QTreeWidgetItem{group, {qt(type.name.substr(package->name.size() + 1))}};
      item->setData(0, type_role, qt(type.name));
      item->setData(0, help_role, qt(type.help));
      item->setToolTip(0, plain_tip(qt(type.help)));
    }
    group->sortChildren(0, Qt::AscendingOrder);
  }
  tree_->expandAll();
  filter();
}

void Palette::pop_up(QPoint at, const QString& typed) {
  setWindowFlags(Qt::Popup);
  setAttribute(Qt::WA_DeleteOnClose);
  setFrameShape(StyledPanel);
  tree_->setDragEnabled(false);
  connect(tree_, &QTreeWidget::itemClicked, this, &Palette::choose);
  const QSize size{260, 330};
  const QRect room = screen()->availableGeometry();
  setGeometry({QPoint{std::min(at.x(), room.right() - size.width()),
                      std::min(at.y(), room.bottom() - size.height())},
               size});
  search_->setText(typed);
  show();
  search_->setFocus();
  search_->deselect();
}

void Palette::focus_search() {
  search_->setFocus();
  search_->selectAll();
}

bool Palette::eventFilter(QObject* /*watched*/, QEvent* event) {
  const int key = event->type() == QEvent::KeyPress ? static_cast<QKeyEvent*>(event)->key() : 0;
  if (key != Qt::Key_Down && key != Qt::Key_Up) return false;
  QTreeWidgetItem* item =
      tree_->currentItem() != nullptr ? tree_->currentItem() : tree_->topLevelItem(0);
  while (item != nullptr) {
    item = key == Qt::Key_Down ? tree_->itemBelow(item) : tree_->itemAbove(item);
    if (item != nullptr && item->parent() != nullptr) break;
  }
  if (item != nullptr) tree_->setCurrentItem(item);
  return true;
}

void Palette::filter() {
  const QStringList words = search_->text().split(' ', Qt::SkipEmptyParts);
  QTreeWidgetItem* best = nullptr;
  int best_score = 0;
  for (int i = 0; i < tree_->topLevelItemCount(); ++i) {
    QTreeWidgetItem* group = tree_->topLevelItem(i);
    group->setHidden(true);
    for (int j = 0; j < group->childCount(); ++j) {
      const int score = score_of(*group->child(j), words);
      group->child(j)->setHidden(score == 0);
      if (score != 0) group->setHidden(false);
      if (score > best_score) best = group->child(j);
      best_score = std::max(best_score, score);
    }
  }
  tree_->setCurrentItem(words.isEmpty() ? nullptr : best);
}

void Palette::show_help(const QTreeWidgetItem* item) {
  help_->setText(item != nullptr ? item->data(0, help_role).toString() : "");
  help_->setVisible(!help_->text().isEmpty());
}

void Palette::choose(const QTreeWidgetItem* item) {
  if (item == nullptr || item->parent() == nullptr || isHidden()) return;
  if (windowType() == Qt::Popup) close();
  Q_EMIT chosen(item->data(0, type_role).toString().toStdString());
}

}  // namespace tactus::studio
