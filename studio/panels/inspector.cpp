#include "studio/panels/inspector.hpp"

#include <QApplication>
#include <QFormLayout>
#include <QPushButton>
#include <QVBoxLayout>

#include <tactus/text/time.hpp>

#include "studio/look/plain.hpp"
#include "studio/panels/sample_table.hpp"

namespace tactus::studio {
namespace {

/// It takes the width that there is, and never asks for more.
QLabel* wrapping_label(const QString& text, const char* role = "") {
  QLabel* label = plain_label(text, role);
  label->setWordWrap(true);
  label->setMinimumWidth(40);
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  return label;
}

QString duration_text(Duration duration) { return qt(text::format_duration(duration)); }

}  // namespace

Inspector::Inspector() {
  setWidgetResizable(true);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setMinimumWidth(240);
}

std::string Inspector::shape_of_subject() const {
  if (subject_.editor == nullptr) return {};
  const Picture& picture = subject_.editor->picture();
  std::string shape =
      std::to_string(reinterpret_cast<std::uintptr_t>(subject_.editor)) + subject_.prefix;
  if (subject_.places.size() > 1) return shape + " many " + std::to_string(subject_.places.size());
  for (const std::string& place : subject_.places) {
    shape += ' ' + place;
    if (const ComponentInfo* component = picture.component(place)) {
      shape += ' ' + component->type;
      for (const engine::PropertySpec& property : component->properties)
        shape += ' ' + property.name;
    } else if (const WireInfo* wire = picture.wire(place)) {
      shape += ' ' + picture.output(wire->from)->type_text;
    }
  }
  for (const engine::WrittenParameter& parameter : subject_.editor->document().written().parameters)
    shape += ' ' + parameter.setting.name;
  return shape;
}

void Inspector::show_subject(Subject subject) {
  if (subject.editor != subject_.editor || subject.places != subject_.places) commit_typing();
  subject_ = std::move(subject);
  if (std::string shape = shape_of_subject(); shape != shape_) {
    shape_ = std::move(shape);
    build();
  }
  for (SettingRow* row : rows_) row->load();
  show_readings();
}

void Inspector::show_readings() {
  for (const auto& update : updates_) update();
}

void Inspector::focus_first() {
  if (rows_.size() > 1) rows_[1]->setFocus();
}

void Inspector::commit_typing() {
  if (QWidget* focus = QApplication::focusWidget(); focus != nullptr && isAncestorOf(focus))
    focus->clearFocus();
}

void Inspector::build() {
  rows_.clear();
  updates_.clear();
  // One of the old rows may be in the middle of the edit that has led here.
  if (QWidget* old = takeWidget()) old->deleteLater();
  auto* page = new QWidget;
  auto* column = new QVBoxLayout{page};
  column->setContentsMargins(10, 6, 10, 10);
  column->addLayout(form_ = new QFormLayout);
  column->addStretch(1);
  form_->setVerticalSpacing(5);
  form_->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);

  if (subject_.editor != nullptr) {
    const Picture& picture = subject_.editor->picture();
    const std::string place = subject_.places.size() == 1 ? *subject_.places.begin() : "";
    if (const ComponentInfo* component = picture.component(place)) {
      build_component(*component);
    } else if (const WireInfo* wire = picture.wire(place)) {
      build_wire(*wire);
    } else if (subject_.places.size() > 1) {
      add_heading(tr("%1 items").arg(subject_.places.size()),
                  tr("Right-click to copy, group, disable or delete them."));
    } else {
      build_diagram();
    }
  }
  setWidget(page);
}

void Inspector::add_heading(const QString& title, const QString& hint) {
  form_->addRow(wrapping_label(title, "title"));
  if (!hint.isEmpty()) form_->addRow(wrapping_label(hint, "hint"));
}

void Inspector::add_section(const QString& title, const SettingSpecs& specs) {
  QLabel* label = wrapping_label(title, "title");
  label->setContentsMargins(0, 8, 0, 0);
  form_->addRow(label);
  for (const SettingSpec& spec : specs) add_row(spec);
}

void Inspector::add_row(const SettingSpec& spec) {
  constexpr int widest_name = 140;
  QLabel* name = plain_label(fontMetrics().elidedText(spec.name, Qt::ElideMiddle, widest_name));
  name->setToolTip(plain_tip(spec.name + '\n' + spec.help));
  form_->addRow(name, rows_.emplace_back(new SettingRow{spec}));
}

/// A row that is there only while it has something to say. With no name it takes the whole width.
void Inspector::add_figure(const QString& name, const std::function<QString()>& read) {
  QLabel* value = wrapping_label({}, name.isEmpty() ? "fault" : "");
  name.isEmpty() ? form_->addRow(value) : form_->addRow(plain_label(name, "hint"), value);
  value->setObjectName(name.isEmpty() ? "faults" : name);
  updates_.emplace_back([form = form_, value, read] {
    value->setText(read());
    if (value->isHidden() != value->text().isEmpty())
      form->setRowVisible(value, !value->text().isEmpty());
  });
}

void Inspector::add_faults(const std::string& place) {
  add_figure({}, [this, place] {
    QStringList lines;
    for (const Fault& fault : subject_.editor->picture().faults()) {
      if (fault.place == place && lines.size() < 5) lines << qt(fault.diagnostic.message);
    }
    return lines.join('\n');
  });
}

void Inspector::build_diagram() {
  add_heading(tr("Diagram"), tr("Select a component or a wire to see its settings."));
  for (const SettingSpec& spec : diagram_settings(*subject_.editor)) add_row(spec);
  if (const SettingSpecs parameters = parameter_settings(*subject_.editor); !parameters.empty())
    add_section(tr("Parameters"), parameters);
}

void Inspector::build_component(const ComponentInfo& component) {
  Editor& editor = *subject_.editor;
  const std::string name = component.name;
  add_heading(qt(component.type), qt(component.help));
  add_faults(name);
  add_row({.name = "name",
           .read = [name] { return qt(name); },
           .write =
               [this, &editor, name](const QString& text) {
                 if (!rename_component(editor, name, text.toStdString()))
                   return tr("use letters, digits, '_' and '-', and a name that is free");
                 Q_EMIT renamed(text.toStdString());
                 return QString{};
               }});

  if (!component.properties.empty())
    add_section(
        component.kind == ComponentInfo::Kind::sub_diagram ? tr("Parameters") : tr("Properties"),
        property_settings(editor, component));
  if (!component.actions.empty()) add_section(tr("Actions"));
  for (const engine::ActionSpec& action : component.actions) {
    auto* button = new QPushButton{plain_title(qt(action.name))};
    button->setObjectName(qt(action.name));
    button->setToolTip(plain_tip(qt(action.help)));
    form_->addRow(button);
    connect(button, &QPushButton::clicked, this, [this, target = name + '.' + action.name] {
      subject_.session->command("do " + subject_.prefix + target);
    });
    updates_.emplace_back([this, button] { button->setEnabled(subject_.session->running()); });
  }
  if (component.kind == ComponentInfo::Kind::note) return;
  // Below all that is used while running, which would else move as these rows come and go.
  add_section(tr("Running"));
  add_component_figures(name);
  for (const SettingSpec& spec : thread_settings(editor, name)) add_row(spec);
}

void Inspector::add_component_figures(const std::string& name) {
  const auto figure = [this, name](const QString& title,
                                   const std::function<QString(const ComponentReading&)>& text) {
    add_figure(title, [this, name, text] {
      const auto reading = subject_.session->readings().component(subject_.prefix + name);
      return reading ? text(*reading) : QString{};
    });
  };
  // While all is well, what it waits for would change with each look.
  figure(tr("state"), [](const ComponentReading& reading) {
    const bool at_work = reading.load > 0.0 && (reading.state == engine::NodeState::waiting ||
                                                reading.state == engine::NodeState::running);
    return at_work ? tr("at %1 % load").arg(100 * *reading.load, 0, 'f', 1) : qt(reading.why);
  });
  figure(tr("calls"),
         [](const ComponentReading& reading) { return QString::number(reading.calls); });
  figure(tr("longest"), [](const ComponentReading& reading) {
    return reading.longest_call > Duration{} ? duration_text(reading.longest_call) : "";
  });
  figure(tr("missed"), [](const ComponentReading& reading) {
    return reading.deadline ? tr("%1 deadlines").arg(reading.deadline_misses) : "";
  });
  figure(tr("errors"), [](const ComponentReading& reading) {
    return reading.errors != 0 ? QString::number(reading.errors) : "";
  });
  figure(tr("counts"), [](const ComponentReading& reading) {
    QStringList lines;
    for (const engine::CounterStatus& counter : reading.counters) {
      if (counter.value != 0) lines << QString{"%1 %2"}.arg(counter.value).arg(qt(counter.name));
    }
    return lines.join('\n');
  });
}

void Inspector::build_wire(const WireInfo& wire) {
  Editor& editor = *subject_.editor;
  const PortInfo& source = *editor.picture().output(wire.from);
  add_heading(qt(wire.from.text()) + " → " + qt(wire.to.text()), {});
  add_faults(wire.key());

  const auto figure = [this, readers = wire.readers](
                          const QString& title,
                          const std::function<QString(const WireReading&)>& text) {
    add_figure(title, [this, readers, text] {
      const WireReading* reading = subject_.session->readings().wire(subject_.prefix, readers);
      return reading != nullptr ? text(*reading) : QString{};
    });
  };
  figure(tr("delivered"), [](const WireReading& reading) {
    return tr("%1 of %2, %3")
        .arg(reading.ledger.delivered)
        .arg(reading.ledger.produced)
        .arg(qt(rate_text(reading.recent_rate)));
  });
  figure(tr("dropped"), [](const WireReading& reading) { return qt(drops_text(reading.ledger)); });
  figure(tr("fill"), [](const WireReading& reading) {
    return tr("%1 of %2").arg(reading.ledger.pending).arg(reading.buffer);
  });
  figure(tr("latency"), [](const WireReading& reading) {
    return tr("%1; p99 %2")
        .arg(duration_text(reading.latency.p50), duration_text(reading.latency.p99));
  });
  figure(tr("differs"), [](const WireReading& reading) {
    return reading.differs_from
               ? tr("from %1 into the run").arg(duration_text(*reading.differs_from))
               : "";
  });

  // With a reader set, the plan no longer tells which one would hold without it.
  const std::string reader = wire.readers.empty() ? "" : wire.readers.front();
  const auto planned = editor.picture().plan().find_wire(reader);
  const engine::PlannedWire* plan = planned ? &editor.picture().plan().wires[*planned] : nullptr;
  for (const SettingSpec& spec : wire_settings(editor, wire,
                                               plan == nullptr     ? "fifo"
                                               : plan->spec.reader ? ""
                                                                   : engine::name_of(plan->reader)))
    add_row(spec);

  // Inside a sub-diagram, a type may be known only from the diagram that runs it.
  TypePtr type = source.type;
  if (const auto sample = subject_.session->latest(subject_.prefix + reader); sample && !type)
    type = sample->type;
  if (type) {
    add_section(tr("Latest sample: %1").arg(qt(type->name())));
    auto* table = new SampleTable{
        type, [this, reader, type, from = wire.from.text()](const std::string& field) {
          Q_EMIT plot_requested(subject_.prefix + reader, subject_.prefix + from, type, field);
        }};
    form_->addRow(table);
    updates_.emplace_back([this, table, reader] {
      table->show_sample(subject_.session->latest(subject_.prefix + reader));
    });
  }
  add_section(tr("Stream"), stream_settings(editor, wire.from));
}

}  // namespace tactus::studio
