#include "studio/window/dialogs.hpp"

#include <QDialogButtonBox>
#include <QFontDatabase>
#include <QPlainTextEdit>
#include <QTextBlock>
#include <QVBoxLayout>

#include "studio/look/icons.hpp"

namespace tactus::studio {

QMessageBox::StandardButton ask(QWidget* parent, const QString& text,
                                QMessageBox::StandardButtons buttons) {
  QMessageBox box{QMessageBox::NoIcon, "Tactus", {}, buttons, parent};
  box.setTextFormat(Qt::PlainText);
  box.setText(text);
  box.setIconPixmap(icon(buttons == QMessageBox::Ok ? "error" : "warning")
                        .pixmap({32, 32}, box.devicePixelRatio()));
  return static_cast<QMessageBox::StandardButton>(box.exec());
}

std::optional<QString> ask_for_text(QWidget* parent, const QString& text, int line) {
  QDialog dialog{parent};
  dialog.setWindowTitle(QObject::tr("Edit as Text"));
  dialog.resize(820, 600);
  auto* edit = new QPlainTextEdit;
  edit->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
  edit->setLineWrapMode(QPlainTextEdit::NoWrap);
  edit->setPlainText(text);
  QTextCursor cursor{
      edit->document()->findBlockByNumber(std::clamp(line, 1, edit->blockCount()) - 1)};
  edit->setTextCursor(cursor);
  auto* buttons = new QDialogButtonBox{QDialogButtonBox::Ok | QDialogButtonBox::Cancel};
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  auto* layout = new QVBoxLayout{&dialog};
  layout->addWidget(edit);
  layout->addWidget(buttons);
  if (dialog.exec() != QDialog::Accepted || !edit->document()->isModified()) return std::nullopt;
  // `toPlainText` would change the non-breaking spaces in the user's text.
  return edit->document()->toRawText().replace(QChar::ParagraphSeparator,
                                               text.contains("\r\n") ? "\r\n" : "\n");
}

}  // namespace tactus::studio
