#include "studio/window/new_component_dialog.hpp"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "studio/look/icons.hpp"
#include "studio/look/plain.hpp"

namespace tactus::studio {

std::optional<engine::NewPackage> ask_for_package(QWidget* parent,
                                                  const std::filesystem::path& folder) {
  QDialog dialog{parent};
  dialog.setWindowTitle(QObject::tr("New Component"));
  dialog.setMinimumWidth(520);
  auto* form = new QFormLayout{&dialog};
  auto* language = new QComboBox;
  language->setObjectName("language");
  language->addItems({"Python", "C++"});
  form->addRow(QObject::tr("Language"), language);
  const auto add_field = [&](const char* name, const QString& label, const QString& text) {
    auto* field = new QLineEdit{text};
    field->setObjectName(name);
    form->addRow(label, field);
    return field;
  };
  QLineEdit* component = add_field("component", QObject::tr("Component"), "smooth");
  QLineEdit* package = add_field("package", QObject::tr("In a new package"), "mine");
  QLineEdit* place = add_field("folder", QObject::tr("In the folder"), qt(folder.string()));
  QObject::connect(place->addAction(icon("open"), QLineEdit::TrailingPosition), &QAction::triggered,
                   &dialog, [&] {
                     const QString chosen =
                         QFileDialog::getExistingDirectory(&dialog, {}, place->text());
                     if (!chosen.isEmpty()) place->setText(chosen);
                   });
  QLabel* outcome = plain_label({});
  outcome->setObjectName("outcome");
  outcome->setWordWrap(true);
  outcome->setAlignment(Qt::AlignTop);
  outcome->setMinimumHeight(4 * outcome->fontMetrics().lineSpacing());
  form->addRow(outcome);
  auto* buttons = new QDialogButtonBox{QDialogButtonBox::Ok | QDialogButtonBox::Cancel};
  buttons->button(QDialogButtonBox::Ok)->setText(QObject::tr("Create"));
  form->addRow(buttons);
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);

  const auto typed = [](const QLineEdit* field) { return field->text().trimmed().toStdString(); };
  const auto wanted = [&] {
    return engine::NewPackage{
        (folder / typed(place)).lexically_normal() / typed(package),
        language->currentIndex() == 0 ? engine::Language::python : engine::Language::cpp,
        typed(component)};
  };
  const auto show_outcome = [&] {
    const engine::NewPackage it = wanted();
    const std::string fault = it.fault();
    buttons->button(QDialogButtonBox::Ok)->setEnabled(fault.empty());
    const QString plan = it.language == engine::Language::python
                             ? QObject::tr(
                                   "Adds %1 to the diagram. Edit %2; it is reloaded each "
                                   "time that you save it.")
                             : QObject::tr(
                                   "Builds %1, and adds it to the diagram. Edit %2; it is "
                                   "reloaded each time that you build it.");
    outcome->setText(fault.empty()
                         ? plan.arg(qt(it.name() + '.' + it.component), qt(it.source().string()))
                         : qt(fault));
  };
  for (const QLineEdit* field : {component, package, place})
    QObject::connect(field, &QLineEdit::textChanged, &dialog, show_outcome);
  QObject::connect(language, &QComboBox::currentIndexChanged, &dialog, show_outcome);
  show_outcome();
  component->setFocus();
  component->selectAll();
  return dialog.exec() == QDialog::Accepted ? std::optional{wanted()} : std::nullopt;
}

}  // namespace tactus::studio
