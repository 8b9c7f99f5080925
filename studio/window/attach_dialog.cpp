#include "studio/window/attach_dialog.hpp"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QSpinBox>

#include "engine/hosts/site.hpp"
#include "engine/remote/local_socket.hpp"
#include "studio/look/plain.hpp"

namespace tactus::studio {

std::optional<RunAddress> ask_for_run(QWidget* parent) {
  QDialog dialog{parent};
  dialog.setWindowTitle(QObject::tr("Attach to a Run"));
  dialog.setMinimumWidth(460);
  auto* form = new QFormLayout{&dialog};
  auto* choice = new QComboBox;
  choice->setObjectName("run");
  for (const engine::LocalRun& run : engine::local_runs()) {
    choice->addItem(QObject::tr("%1, process %2").arg(qt(run.name), QString::number(run.process)),
                    run.process);
  }
  choice->addItem(QObject::tr("One on another machine, started with --control"));
  form->addRow(QObject::tr("Run"), choice);

  QList<QWidget*> remote;
  const auto add_field = [&](const char* name, const QString& label, const QString& hint) {
    auto* field = new QLineEdit;
    field->setObjectName(name);
    field->setPlaceholderText(hint);
    form->addRow(label, field);
    remote << field;
    return field;
  };
  const QLineEdit* peer =
      add_field("peer", QObject::tr("Machine"), QObject::tr("its name or address"));
  const QLineEdit* name = add_field("name", QObject::tr("Host name"), engine::default_master);
  const QLineEdit* keys =
      add_field("keys", QObject::tr("Keys"), qt(dds::Keys::default_file().string()));
  auto* domain = new QSpinBox;
  domain->setRange(0, dds::Network::highest_domain);
  domain->setValue(engine::default_domain);
  form->addRow(QObject::tr("Domain"), domain);
  remote << domain;

  auto* buttons = new QDialogButtonBox{QDialogButtonBox::Ok | QDialogButtonBox::Cancel};
  form->addRow(buttons);
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  const auto follow_choice = [&] {
    for (QWidget* field : remote) {
      field->setEnabled(choice->currentData().isNull());
      form->labelForField(field)->setEnabled(field->isEnabled());
    }
  };
  QObject::connect(choice, &QComboBox::currentIndexChanged, &dialog, follow_choice);
  follow_choice();

  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  if (!choice->currentData().isNull())
    return RunAddress{choice->currentData().toString().toStdString()};
  const auto typed = [](const QLineEdit* field) { return field->text().trimmed().toStdString(); };
  return RunAddress{typed(name), typed(peer), {}, typed(keys), domain->value()};
}

}  // namespace tactus::studio
