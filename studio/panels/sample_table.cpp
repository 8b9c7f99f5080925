#include "studio/panels/sample_table.hpp"

#include <QHeaderView>

#include <tactus/text/time.hpp>

#include "studio/look/icons.hpp"
#include "studio/look/plain.hpp"

namespace tactus::studio {
namespace {

constexpr int plot_column = 2;

QString value_text(const Leaf& leaf, const void* data) {
  const QString value = visit(leaf, data, [&]<class V>(V held) -> QString {
    if constexpr (std::is_same_v<V, bool>) {
      return held ? "true" : "false";
    } else if constexpr (std::is_same_v<V, Time>) {
      return held == no_time ? "" : qt(text::format_seconds(held)) + " s";
    } else if constexpr (std::is_same_v<V, std::string_view>) {
      return qt(held);
    } else if constexpr (std::is_floating_point_v<V>) {
      return std::isnan(held) ? "" : QString::number(held, 'g', leaf.unit == "deg" ? 10 : 5);
    } else {
      return QString::number(held);
    }
  });
  if (value.isEmpty()) return leaf.kind == Kind::character ? "" : QObject::tr("unknown");
  return leaf.unit.empty() ? value : value + ' ' + qt(leaf.unit);
}

}  // namespace

SampleTable::SampleTable(TypePtr type, std::function<void(const std::string&)> plot)
    : type_(std::move(type)), timestamp_(new QTreeWidgetItem{this, {tr("timestamp")}}) {
  constexpr std::size_t most_rows = 300;
  constexpr std::size_t most_element_rows = 32;
  setColumnCount(3);
  setHeaderHidden(true);
  setRootIsDecorated(false);
  setUniformRowHeights(true);
  setSelectionMode(NoSelection);
  setTextElideMode(Qt::ElideMiddle);
  timestamp_->setSizeHint(
      0, {0, fontMetrics().height() + 6});  // All rows take the first one's height.
  setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  for (const Leaf& leaf : leaves(*type_)) {
    if (rows_.size() < most_rows) add_row(leaf, std::nullopt);
  }
  if (const Field* field = type_->elements()) {
    elements_ = new QTreeWidgetItem{this, {qt(field->name)}};
    const std::vector<Leaf> parts =
        field->kind != Kind::character ? element_leaves(*type_) : std::vector<Leaf>{};
    for (std::size_t index = 0;
         !parts.empty() && (index == 0 || (index + 1) * parts.size() <= most_element_rows);
         ++index) {
      for (Leaf leaf : std::span{parts}.first(std::min(parts.size(), most_rows))) {
        leaf.path.insert(field->name.size(), '.' + std::to_string(index));
        add_row(leaf, index);
      }
    }
  }

  header()->setStretchLastSection(false);
  header()->setMinimumSectionSize(10);
  header()->setSectionResizeMode(1, QHeaderView::Stretch);
  setColumnWidth(0, std::clamp(sizeHintForColumn(0) + 4, 80, 112));
  setColumnWidth(plot_column, 24);
  setFixedHeight(timestamp_->sizeHint(0).height() * topLevelItemCount() + 4);
  const auto plot_row = [plot = std::move(plot)](const QTreeWidgetItem* item) {
    if (!item->icon(plot_column).isNull()) plot(item->text(0).toStdString());
  };
  connect(this, &QTreeWidget::itemActivated, this, plot_row);
  connect(this, &QTreeWidget::itemClicked, this,
          [plot_row](const QTreeWidgetItem* item, int column) {
            if (column == plot_column) plot_row(item);
          });
}

void SampleTable::add_row(Leaf leaf, std::optional<std::size_t> element) {
  auto* item = new QTreeWidgetItem{this, {qt(leaf.path)}};
  item->setToolTip(0, plain_tip(qt(leaf.path)));
  if (leaf.kind != Kind::character) {
    item->setIcon(plot_column, icon("plot"));
    item->setToolTip(plot_column, tr("Plot this field"));
  }
  rows_.push_back({std::move(leaf), element, item});
}

void SampleTable::show_sample(const std::optional<engine::SampleCopy>& sample) {
  const bool fits = sample && *sample->type == *type_;
  timestamp_->setText(
      1, fits ? qt(text::format_seconds(
                    std::chrono::floor<std::chrono::milliseconds>(sample->timestamp))) +
                    " s"
              : tr("no sample yet"));
  for (const Row& row : rows_) {
    const std::size_t offset = row.element.value_or(0) * type_->element_size();
    const bool present = fits && (!row.element || offset < sample->elements.size());
    row.item->setText(1, present ? value_text(row.leaf, row.element ? &sample->elements[offset]
                                                                    : sample->data.data())
                                 : "");
  }
  if (elements_ == nullptr) return;
  const bool is_text = fits && type_->elements()->kind == Kind::character;
  elements_->setText(1, is_text ? qt({reinterpret_cast<const char*>(sample->elements.data()),
                                      sample->elements.size()})
                                      .simplified()
                        : fits ? tr("%1 in all").arg(sample->element_count)
                               : "");
}

}  // namespace tactus::studio
