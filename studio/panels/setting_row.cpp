#include "studio/panels/setting_row.hpp"

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QSlider>
#include <QStyle>
#include <QToolButton>
#include <QVBoxLayout>
#include <QWheelEvent>

#include "engine/diagram/syntax.hpp"
#include "studio/look/icons.hpp"
#include "studio/look/plain.hpp"
#include "studio/model/edits.hpp"

namespace tactus::studio {
namespace {

constexpr int slider_steps = 100;

/// Scrolling through the inspector must not change what passes under the pointer.
template <class Widget>
class Unscrolled final : public Widget {
  void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

/// Undo is the diagram's, but for what is being typed.
class SettingLine final : public QLineEdit {
  bool event(QEvent* event) override {
    const auto* key =
        event->type() == QEvent::ShortcutOverride ? static_cast<QKeyEvent*>(event) : nullptr;
    const bool is_history =
        key != nullptr && (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo));
    return (is_history && !isModified()) || QLineEdit::event(event);
  }
};

}  // namespace

SettingRow::SettingRow(SettingSpec spec)
    : spec_(std::move(spec)), fault_(plain_label({}, "fault")) {
  setObjectName(spec_.name);
  setToolTip(plain_tip(spec_.help));
  auto* line = new QHBoxLayout;
  auto* column = new QVBoxLayout{this};
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addLayout(line);
  fault_->setWordWrap(true);
  fault_->hide();

  // A value such as ${name} needs a line of text, whatever the kind.
  const QString value = spec_.read().toLower();
  if (spec_.kind == SettingSpec::Kind::flag &&
      (value.isEmpty() || value == "true" || value == "false")) {
    line->addWidget(box_ = new QCheckBox);
    connect(box_, &QCheckBox::clicked, this, [this](bool on) {
      commit(on == (spec_.fallback == "true") ? "" : on ? "true" : "false");
    });
  } else if (spec_.kind == SettingSpec::Kind::choice &&
             (value.isEmpty() || spec_.choices.contains(value, Qt::CaseInsensitive))) {
    line->addWidget(list_ = new Unscrolled<QComboBox>);
    list_->addItems(spec_.choices);
    list_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    connect(list_, &QComboBox::textActivated, this,
            [this](const QString& word) { commit(word == spec_.fallback ? "" : word); });
  } else {
    add_line(*line);
  }
  if (line_ != nullptr && spec_.range) {
    column->addWidget(slider_ = new Unscrolled<QSlider>);
    slider_->setOrientation(Qt::Horizontal);
    slider_->setRange(0, slider_steps);
    slider_->setTracking(false);
    const auto text_at = [this](int step) {
      const double number = std::lerp(spec_.range->first, spec_.range->second,
                                      static_cast<double>(step) / slider_steps);
      return QString::number(spec_.whole ? std::round(number) : number);
    };
    connect(slider_, &QSlider::sliderMoved, this,
            [this, text_at](int step) { line_->setText(text_at(step)); });
    connect(slider_, &QSlider::valueChanged, this,
            [this, text_at](int step) { commit(text_at(step)); });
  }
  column->addWidget(fault_);
  load();
}

void SettingRow::add_line(QHBoxLayout& layout) {
  layout.addWidget(line_ = new SettingLine);
  line_->setMaxLength(1 << 20);
  line_->setPlaceholderText(spec_.fallback);
  setFocusProxy(line_);
  connect(line_, &QLineEdit::editingFinished, this, [this] {
    if (line_->isModified()) commit(line_->text().trimmed());
  });
  if (spec_.kind != SettingSpec::Kind::input_path && spec_.kind != SettingSpec::Kind::output_path)
    return;
  connect(line_->addAction(icon("open"), QLineEdit::TrailingPosition), &QAction::triggered, this,
          &SettingRow::browse);
}

void SettingRow::browse() {
  const bool input = spec_.kind == SettingSpec::Kind::input_path;
  const std::filesystem::path base = input ? spec_.folder : std::filesystem::current_path();
  const QString start = qt((base / line_->text().toStdString()).string());
  const QString file = input ? QFileDialog::getOpenFileName(this, {}, start)
                             : QFileDialog::getSaveFileName(this, {}, start);
  if (!file.isEmpty()) commit(qt(engine::escape_parameters(path_from(base, file.toStdString()))));
}

void SettingRow::commit(const QString& text) {
  if (line_ != nullptr) line_->setModified(false);
  const QString why = spec_.write(text);
  if (why.isEmpty() || line_ == nullptr) load();
  fault_->setText(why);
  fault_->setVisible(!why.isEmpty());
  if (line_ == nullptr) return;
  line_->setProperty("faulty", !why.isEmpty());
  style()->polish(line_);
}

void SettingRow::load() {
  const QString value = spec_.read();
  const QString effective = value.isEmpty() ? spec_.fallback : value;
  if (box_ != nullptr) box_->setChecked(effective.toLower() == "true");
  if (list_ != nullptr) list_->setCurrentIndex(list_->findText(effective, Qt::MatchFixedString));
  if (line_ == nullptr || line_->isModified()) return;
  if (line_->text() != value) {
    line_->setText(value);
    line_->setCursorPosition(0);
    line_->setProperty("faulty", false);
    style()->polish(line_);
    fault_->hide();
  }
  if (slider_ == nullptr) return;
  const QSignalBlocker quiet{slider_};
  const double part = (effective.section(' ', 0, 0).toDouble() - spec_.range->first) /
                      (spec_.range->second - spec_.range->first);
  slider_->setValue(qRound(std::clamp(part, 0.0, 1.0) * slider_steps));
}

}  // namespace tactus::studio
