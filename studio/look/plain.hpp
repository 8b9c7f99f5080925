#pragma once

#include <QLabel>
#include <QString>
#include <string_view>

// Qt takes text that looks like HTML for HTML. Names and messages come from files, so all of them
// go through here.
namespace tactus::studio {

inline QString qt(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

/// For a tool tip, which has no plain mode. It wraps.
inline QString plain_tip(const QString& text) {
  return text.isEmpty() ? text : "<p style='white-space:pre-wrap'>" + text.toHtmlEscaped() + "</p>";
}

/// For a tab, a menu entry, a button or a dock's title, where `&` would mark a shortcut.
inline QString plain_title(QString text) { return text.replace('&', "&&"); }

/// `role` is "hint", "title" or "fault".
inline QLabel* plain_label(const QString& text, const char* role = "") {
  auto* label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setText(text);
  label->setProperty("role", role);
  return label;
}

}  // namespace tactus::studio
