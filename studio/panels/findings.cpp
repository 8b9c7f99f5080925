#include "studio/panels/findings.hpp"

#include <QHeaderView>
#include <QPainter>
#include <QStyledItemDelegate>

#include <tactus/text/time.hpp>

#include "studio/look/icons.hpp"
#include "studio/look/plain.hpp"
#include "studio/look/theme.hpp"

namespace tactus::studio {

namespace {

/// A tree wraps its texts only if its rows are high enough, and measures those unwrapped.
class WrappingDelegate final : public QStyledItemDelegate {
public:
  explicit WrappingDelegate(QTreeWidget& tree) : QStyledItemDelegate(&tree), tree_(tree) {}

  QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    constexpr int icon_and_margins = 34;
    const QRect room{0, 0, std::max(tree_.columnWidth(0) - icon_and_margins, 40), 0};
    return {
        room.width(),
        option.fontMetrics.boundingRect(room, Qt::TextWordWrap, index.data().toString()).height() +
            8};
  }

private:
  QTreeWidget& tree_;
};

}  // namespace

Findings::Findings() {
  setItemDelegateForColumn(0, new WrappingDelegate{*this});
  setColumnCount(2);
  setHeaderHidden(true);
  setRootIsDecorated(false);
  setWordWrap(true);
  header()->setStretchLastSection(false);
  header()->setSectionResizeMode(0, QHeaderView::Stretch);
  header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
  connect(header(), &QHeaderView::sectionResized, this, [this] { scheduleDelayedItemsLayout(); });
  const auto choose = [this](const QTreeWidgetItem* item) {
    Q_EMIT place_chosen(item->data(0, Qt::UserRole).toString().toStdString(),
                        item->data(1, Qt::UserRole).toInt());
  };
  connect(this, &QTreeWidget::itemClicked, this, choose);
  connect(this, &QTreeWidget::itemActivated, this, choose);
}

void Findings::add(const char* icon_name, const QString& text, const QString& where,
                   const std::string& place, int line) {
  auto* item = new QTreeWidgetItem{this, {text, where}};
  item->setIcon(0, icon(icon_name));
  item->setToolTip(0, plain_tip(text));
  item->setData(0, Qt::UserRole, qt(place));
  item->setData(1, Qt::UserRole, line);
}

void Findings::show_faults(const std::vector<Fault>& faults, const std::filesystem::path& file) {
  when_empty_ = tr("No problems");
  clear();
  for (const auto& [diagnostic, place] : faults) {
    const engine::Location& at = diagnostic.at;
    const QString where = at.file != file ? qt(std::filesystem::path{at.file}.filename().string()) +
                                                ':' + QString::number(at.line)
                                          : tr("line %1").arg(at.line);
    add(diagnostic.severity == engine::Severity::error ? "error" : "warning",
        qt(diagnostic.message), at.line > 0 ? where : "", place, at.file == file ? at.line : 0);
  }
  viewport()->update();
}

void Findings::show_differences(const Session& session, const Picture& picture) {
  when_empty_ =
      tr("Run offline, change something, and press Compare to see which streams differ, and from "
         "when");
  if (session.differences()) {
    when_empty_ = session.compared_whole() ? tr("Every stream is the same as in the run before")
                                           : tr("No difference up to where one of the two runs was "
                                                "stopped or jumped; the rest is not compared");
  }
  clear();
  const Time origin = session.status().now - session.status().position;
  for (const Difference& difference : session.differences().value_or(std::vector<Difference>{})) {
    std::string place = difference.output.substr(0, difference.output.find_first_of("/."));
    const auto wire = std::ranges::find_if(picture.wires(), [&](const WireInfo& each) {
      return std::ranges::find_first_of(each.readers, difference.readers) != each.readers.end();
    });
    if (wire != picture.wires().end()) place = wire->key();
    add("compare", qt(difference.output),
        difference.from ? tr("from %1").arg(qt(text::format_duration(*difference.from - origin)))
                        : tr("new"),
        place, 0);
  }
  viewport()->update();
}

void Findings::paintEvent(QPaintEvent* event) {
  QTreeWidget::paintEvent(event);
  if (topLevelItemCount() != 0) return;
  QPainter painter{viewport()};
  painter.setPen(theme().muted);
  painter.drawText(viewport()->rect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap,
                   when_empty_);
}

}  // namespace tactus::studio
