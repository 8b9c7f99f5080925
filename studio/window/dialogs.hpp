#pragma once

#include <QMessageBox>

namespace tactus::studio {

/// A message box whose text stays plain.
QMessageBox::StandardButton ask(QWidget* parent, const QString& text,
                                QMessageBox::StandardButtons buttons = QMessageBox::Ok);

/// Lets the user edit a diagram's text, starting at that line. Nothing if they cancel.
std::optional<QString> ask_for_text(QWidget* parent, const QString& text, int line);

}  // namespace tactus::studio
