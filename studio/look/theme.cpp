#include "studio/look/theme.hpp"

#include <QApplication>
#include <QPainter>
#include <QPalette>
#include <QProxyStyle>
#include <QStyleOption>
#include <QWidget>

#include "studio/look/icons.hpp"

namespace tactus::studio {
namespace {

class Style final : public QProxyStyle {
public:
  Style() : QProxyStyle("Fusion") {}

  QIcon standardIcon(StandardPixmap which, const QStyleOption* option,
                     const QWidget* widget) const override {
    if (which == SP_TitleBarCloseButton || which == SP_DockWidgetCloseButton) return icon("close");
    return which == SP_TitleBarNormalButton ? icon("float")
                                            : QProxyStyle::standardIcon(which, option, widget);
  }

  int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                QStyleHintReturn* result) const override {
    const bool unwanted = hint == SH_DialogButtonBox_ButtonsHaveIcons ||
                          hint == SH_ItemView_ActivateItemOnSingleClick ||
                          hint == SH_EtchDisabledText;
    return unwanted ? 0 : QProxyStyle::styleHint(hint, option, widget, result);
  }

  /// Fusion takes its outlines from the window's colour, and in a dark theme they all but vanish.
  void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override {
    QProxyStyle::drawPrimitive(element, option, painter, widget);
    if (element != PE_IndicatorCheckBox || !theme().dark) return;
    painter->save();
    painter->setPen(theme().wire);
    painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
    painter->restore();
  }
};

Theme light_theme() {
  return {
      .dark = false,
      .window = 0xf1f3f6,
      .surface = 0xffffff,
      .canvas = 0xf8f9fb,
      .card = 0xffffff,
      .border = 0xcdd3dc,
      .grid = 0xe3e7ed,
      .text = 0x1d2530,
      .muted = 0x667183,
      .accent = 0x1f6fe0,
      .good = 0x178a4c,
      .warning = 0xb56a00,
      .error = 0xd12f2f,
      .changed = 0x9238c9,
      .wire = 0x8893a4,
      .series = {0x1f6fe0, 0xe07612, 0x178a4c, 0xc9388a, 0x7a52d6, 0x0e8f9e, 0x94761a, 0x667183}};
}

Theme dark_theme() {
  return {
      .dark = true,
      .window = 0x22262e,
      .surface = 0x191c22,
      .canvas = 0x15181d,
      .card = 0x2a2f39,
      .border = 0x3b424f,
      .grid = 0x2a2f38,
      .text = 0xe1e6ee,
      .muted = 0x939eb0,
      .accent = 0x4c97ff,
      .good = 0x43c781,
      .warning = 0xf0b040,
      .error = 0xff6b6b,
      .changed = 0xcf8bff,
      .wire = 0x6f7b8e,
      .series = {0x4c97ff, 0xffa14a, 0x43c781, 0xf272b6, 0xab8cff, 0x3cc8d8, 0xd9c04a, 0x939eb0}};
}

Theme& current_theme() {
  static Theme current = light_theme();
  return current;
}

QPalette palette_of(const Theme& colors) {
  QPalette palette{colors.card, colors.window};
  for (const auto role :
       {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, colors.text);
    palette.setColor(QPalette::Disabled, role, with_alpha(colors.muted, 170));
  }
  palette.setColor(QPalette::Base, colors.surface);
  palette.setColor(QPalette::AlternateBase, colors.window);
  palette.setColor(QPalette::ToolTipBase, colors.card);
  palette.setColor(QPalette::PlaceholderText, colors.muted);
  palette.setColor(QPalette::Highlight, colors.accent);
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::Link, colors.accent);
  palette.setColor(QPalette::Mid, colors.border);
  return palette;
}

QString style_sheet_of(const Theme& colors) {
  QString sheet = R"(
QMainWindow::separator { background: @border; width: 1px; height: 1px; }
QSplitter::handle { background: @border; }
QToolBar { border: none; border-bottom: 1px solid @border; padding: 3px 6px; spacing: 2px; }
QToolBar::separator { background: @border; width: 1px; margin: 5px 6px; }
QToolButton { border: none; border-radius: 4px; padding: 4px; }
QToolButton:hover { background: @grid; }
QToolButton:checked, QToolButton:pressed { background: @tint; }
QToolButton:focus { background: @grid; }
QStatusBar { border-top: 1px solid @border; }
QStatusBar::item { border: none; }
QDockWidget { font-weight: 600; }
QDockWidget::title { background: @window; padding: 5px 8px; }
QDockWidget::close-button, QDockWidget::float-button { border: none; background: transparent; icon-size: 14px; }
QDockWidget::close-button:hover, QDockWidget::float-button:hover { background: @grid; }
QTabWidget::pane { border: none; border-top: 1px solid @border; }
QTabBar { qproperty-drawBase: 0; }
QTabBar::tab { background: transparent; color: @muted; padding: 5px 10px; border-bottom: 2px solid transparent; }
QTabBar::tab:selected { color: @text; border-bottom-color: @accent; }
QTreeView, QListView, QTableView, QScrollArea, QGraphicsView, QPlainTextEdit { border: none; }
QTreeView::item { padding: 2px 0; }
QTreeView::item:selected, QListView::item:selected { background: @tint; color: @text; }
QHeaderView::section { background: @surface; color: @muted; border: none; border-bottom: 1px solid @grid; padding: 3px 4px; }
QLineEdit { background: @surface; border: 1px solid @border; border-radius: 4px; padding: 3px 4px; }
QLineEdit:focus { border-color: @accent; }
QLineEdit[faulty="true"] { border-color: @error; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: @border; border-radius: 3px; margin: 2px; min-width: 18px; min-height: 18px; }
QScrollBar::handle:hover { background: @muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QLabel[role="hint"] { color: @muted; }
QLabel[role="fault"] { color: @error; }
QLabel[role="title"] { font-weight: 600; }
QToolTip { background: @card; color: @text; border: 1px solid @border; padding: 4px; }
)";
  const std::initializer_list<std::pair<const char*, QColor>> names{
      {"@window", colors.window}, {"@surface", colors.surface},
      {"@card", colors.card},     {"@border", colors.border},
      {"@grid", colors.grid},     {"@text", colors.text},
      {"@muted", colors.muted},   {"@accent", colors.accent},
      {"@error", colors.error},   {"@tint", with_alpha(colors.accent, 55)}};
  for (const auto& [name, color] : names) sheet.replace(name, color.name(QColor::HexArgb));
  return sheet;
}

}  // namespace

const Theme& theme() { return current_theme(); }

void set_theme(bool dark) {
  current_theme() = dark ? dark_theme() : light_theme();
  if (qApp->styleSheet().isEmpty()) QApplication::setStyle(new Style);
  QApplication::setPalette(palette_of(theme()));
  qApp->setStyleSheet(style_sheet_of(theme()));
  for (QWidget* widget : QApplication::allWidgets()) widget->update();
}

QColor with_alpha(QColor color, int alpha) {
  color.setAlpha(alpha);
  return color;
}

}  // namespace tactus::studio
