// The window's menus, toolbar and shortcuts.

#include <QApplication>
#include <QComboBox>
#include <QDir>
#include <QFileDialog>
#include <QInputDialog>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QToolBar>
#include <QToolButton>

#include "engine/plugin/registry.hpp"
#include "studio/look/icons.hpp"
#include "studio/look/plain.hpp"
#include "studio/look/theme.hpp"
#include "studio/panels/inspector.hpp"
#include "studio/panels/palette.hpp"
#include "studio/window/window.hpp"

namespace tactus::studio {
namespace {

QList<QKeySequence> usual(QKeySequence::StandardKey key) { return QKeySequence::keyBindings(key); }
QList<QKeySequence> keys(const char* text) { return QKeySequence::listFromString(text); }

QStringList example_files() {
  const QDir folder{qt((engine::program_dir() / "../share/tactus/diagrams").string())};
  QStringList files;
  for (const QFileInfo& file : folder.entryInfoList({"*.yaml"}, QDir::Files, QDir::Name))
    files << file.canonicalFilePath();
  return files;
}

}  // namespace

QAction* Window::add_action(QMenu* menu, const char* name, const QString& text,
                            const QList<QKeySequence>& keys, const std::function<void()>& act,
                            const char* icon_name) {
  QAction* action = actions_[name] = menu->addAction(text);
  action->setObjectName(name);
  action->setShortcuts(keys);
  if (icon_name != nullptr) action->setIcon(icon(icon_name));
  if (!keys.isEmpty())
    action->setToolTip(action->toolTip() + " (" + keys.first().toString(QKeySequence::NativeText) +
                       ')');
  connect(action, &QAction::triggered, this, [this, act] {
    inspector_->commit_typing();
    act();
  });
  return action;
}

void Window::add_file_menu() {
  QMenu* menu = menuBar()->addMenu(tr("&File"));
  add_action(menu, "new", tr("&New"), keys("Ctrl+N"), [this] { open_new(); }, "new");
  add_action(menu, "new_component", tr("New Co&mponent…"), keys("Ctrl+Shift+N"),
             [this] { ask_for_component(); });
  add_action(menu, "open", tr("&Open…"), keys("Ctrl+O"), [this] { ask_to_open(); }, "open");
  QMenu* recent = menu->addMenu(tr("Open &Recent"));
  QMenu* examples = menu->addMenu(tr("&Examples"));
  recent->setObjectName("recent");
  examples->setObjectName("examples");
  connect(menu, &QMenu::aboutToShow, this, [this, recent, examples] {
    fill_with_files(*recent,
                    remembers_ ? QSettings{}.value("recent").toStringList() : QStringList{});
    fill_with_files(*examples, example_files());
  });
  menu->addSeparator();
  add_action(menu, "save", tr("&Save"), keys("Ctrl+S"), [this] { save(page()); }, "save");
  add_action(menu, "save_as", tr("Save &As…"), keys("Ctrl+Shift+S"),
             [this] { ask_to_save_as(page()); });
  add_action(menu, "export", tr("E&xport Picture…"), {}, [this] { ask_to_export(); });
  menu->addSeparator();
  add_action(menu, "close", tr("&Close"), keys("Ctrl+W"), [this] { close_page(page()); });
  add_action(menu, "quit", tr("&Quit"), keys("Ctrl+Q"), [this] { close(); });
}

void Window::add_edit_menu() {
  QMenu* menu = menuBar()->addMenu(tr("&Edit"));
  const auto selected = [this] { return page().canvas.diagram().selected_components(); };
  const auto remove = [this] {
    remove_places(page().editor, page().canvas.diagram().selected_places());
  };
  add_action(
      menu, "undo", tr("&Undo"), keys("Ctrl+Z"), [this] { page().editor.history().undo(); },
      "undo");
  add_action(
      menu, "redo", tr("&Redo"), keys("Ctrl+Shift+Z; Ctrl+Y"),
      [this] { page().editor.history().redo(); }, "redo");
  menu->addSeparator();
  add_action(menu, "cut", tr("Cu&t"), usual(QKeySequence::Cut), [this, remove] {
    page().canvas.copy();
    remove();
  });
  add_action(menu, "copy", tr("&Copy"), usual(QKeySequence::Copy),
             [this] { page().canvas.copy(); });
  add_action(menu, "paste", tr("&Paste"), usual(QKeySequence::Paste),
             [this] { page().canvas.paste(); });
  add_action(menu, "duplicate", tr("&Duplicate"), keys("Ctrl+D"),
             [this] { page().canvas.duplicate(); });
  add_action(menu, "delete", tr("De&lete"), keys("Del; Backspace"), remove);
  add_action(menu, "select_all", tr("Select &All"), keys("Ctrl+A"), [this] {
    Names all;
    for (const auto& [name, at] : page().editor.positions()) all.insert(name);
    page().canvas.diagram().select(all);
  });
  // These keys mean something else in a list or a field, so they work only on the canvas.
  for (const char* name : {"cut", "copy", "paste", "delete", "select_all"}) {
    action(name).setShortcutContext(Qt::WidgetWithChildrenShortcut);
    tabs_->addAction(&action(name));
  }
  menu->addSeparator();
  add_action(menu, "add", tr("Add C&omponent…"), keys("Ctrl+Space"),
             [this] { page().canvas.ask_for_component(); });
  add_action(menu, "note", tr("Add &Note"), {}, [this] {
    page().canvas.add("core.note", page().canvas.free_spot());
    inspector_->focus_first();
  });
  add_action(menu, "rename", tr("Rena&me"), keys("F2"),
             [this] { page().canvas.rename_selected(); });
  add_action(menu, "disable", tr("Disable or &Enable"), keys("Ctrl+E"),
             [this, selected] { toggle_enabled(page().editor, selected()); });
  add_action(menu, "group", tr("&Group into Sub-diagram…"), keys("Ctrl+G"),
             [this] { ask_to_group(); });
  add_action(menu, "enter", tr("Open &Sub-diagram"), keys("Ctrl+Return"),
             [this, selected] { open_component(*selected().begin()); });
  menu->addSeparator();
  add_action(
      menu, "arrange", tr("Arran&ge"), keys("Ctrl+L"),
      [this] {
        move_components(page().editor, lay_out(page().editor.picture()), tr("Arrange"));
        page().canvas.fit();
      },
      "arrange");
  add_action(menu, "text", tr("Edit as Te&xt…"), keys("Ctrl+U"), [this] { edit_text(1); });

  context_menu_ = new QMenu{this};
  for (const std::string name : {"add", "note", "", "cut", "copy", "paste", "duplicate", "delete",
                                 "", "rename", "disable", "group", "enter"}) {
    context_menu_->addAction(name.empty() ? context_menu_->addSeparator() : actions_.at(name));
  }
}

void Window::add_view_menu() {
  QMenu* menu = menuBar()->addMenu(tr("&View"));
  const auto add_switch = [&](const char* name, const QString& text, bool initial,
                              const std::function<void(bool)>& apply,
                              const char* icon_name = nullptr) {
    QAction* added = add_action(
        menu, name, text, {},
        [this, name, apply] {
          if (remembers_) QSettings{}.setValue(name, action(name).isChecked());
          apply(action(name).isChecked());
        },
        icon_name);
    added->setCheckable(true);
    added->setChecked(initial);
  };
  const auto remembered = [this](const char* name, bool fallback) {
    return remembers_ ? QSettings{}.value(name, fallback).toBool() : fallback;
  };

  add_action(menu, "zoom_in", tr("Zoom &In"), keys("Ctrl++; Ctrl+="),
             [this] { page().canvas.zoom_by(1.25); });
  add_action(menu, "zoom_out", tr("Zoom &Out"), keys("Ctrl+-"),
             [this] { page().canvas.zoom_by(0.8); });
  add_action(menu, "actual_size", tr("&Actual Size"), keys("Ctrl+1"),
             [this] { page().canvas.zoom_by(1 / page().canvas.zoom()); });
  add_action(menu, "fit", tr("&Fit"), keys("Ctrl+0"), [this] { page().canvas.fit(); }, "fit");
  add_action(menu, "find", tr("Search &Components"), keys("Ctrl+F"), [this] {
    palette_dock_->show();
    palette_dock_->raise();
    palette_->focus_search();
  });
  menu->addSeparator();
  add_switch("snap", tr("&Snap to Grid"), remembered("snap", true), [this](bool on) {
    for (const auto& each : pages_) each->canvas.diagram().set_snapping(on);
  });
  add_switch("dark", tr("&Dark Theme"), theme().dark, set_theme);
  menu->addSeparator();
  QMenu* panels = menu->addMenu(tr("&Panels"));
  connect(panels, &QMenu::aboutToShow, this, [this, panels] {
    panels->clear();
    const QList<QDockWidget*> fixed{palette_dock_, inspector_dock_, problems_dock_, console_dock_,
                                    compare_dock_};
    for (const QDockWidget* dock : fixed + page().runner().views.docks())
      panels->addAction(dock->toggleViewAction());
  });
  add_action(menu, "reset_layout", tr("&Reset Panels"), {}, [this] { reset_layout(); });
}

void Window::add_run_menu() {
  QMenu* menu = menuBar()->addMenu(tr("&Run"));
  add_action(
      menu, "run", tr("&Run"), keys("F5"),
      [this] { session().running() ? session().command("play") : void(run({})); }, "run");
  add_action(
      menu, "offline", tr("&Offline"), keys("Ctrl+F5"), [this] { run({.offline = true}); },
      "offline");
  action("offline").setToolTip(
      tr("Run in virtual time: as fast as can be, and the same each time (Ctrl+F5)"));
  add_action(
      menu, "pause", tr("&Pause"), keys("F6"),
      [this] { session().command(session().status().paused ? "play" : "pause"); }, "pause")
      ->setCheckable(true);
  add_action(menu, "stop", tr("&Stop"), keys("Shift+F5"), [this] { stop_run(); }, "stop");
  menu->addSeparator();
  add_action(menu, "step_back", tr("Step &Back"), keys("F7"), [this] { step(-1); }, "step_back");
  add_action(menu, "step", tr("S&tep"), keys("F8"), [this] { step(1); }, "step");
  add_action(
      menu, "loop", tr("&Loop"), {}, [this] { session().set_loop(action("loop").isChecked()); },
      "loop")
      ->setCheckable(true);
  menu->addSeparator();
  add_action(
      menu, "record", tr("R&ecord"), keys("Ctrl+R"), [this] { toggle_recording(); }, "record")
      ->setCheckable(true);
  add_action(menu, "recordings", tr("Folder for Recordings…"), {}, [this] {
    const QString folder =
        QFileDialog::getExistingDirectory(this, tr("Folder for Recordings"), recordings_folder_);
    if (!folder.isEmpty()) recordings_folder_ = folder;
    if (remembers_) QSettings{}.setValue("recordings", recordings_folder_);
  });
  add_action(menu, "replay", tr("Replace Sensors by a Recording…"), {}, [this] {
    const bool had_one = !page().runner().replay.empty();
    set_replay(had_one ? ""
                       : QFileDialog::getOpenFileName(this, tr("Replay"), recordings_folder_,
                                                      tr("Recordings (*.mcap)"))
                             .toStdString());
  })->setCheckable(true);
  add_action(
      menu, "compare_runs", tr("&Compare"), keys("F9"),
      [this] { asked_to_compare_ = run({.offline = true}); }, "compare");
  action("compare_runs")
      .setToolTip(tr("Run offline again, and show which wires differ from the run before (F9)"));
  menu->addSeparator();
  add_action(menu, "attach", tr("&Attach to a Run…"), keys("Ctrl+Shift+A"),
             [this] { ask_to_attach(); });
  add_action(menu, "detach", tr("&Detach"), {}, [this] { session().detach(); });

  add_action(menuBar()->addMenu(tr("&Help")), "about", tr("&About Tactus"), {}, [this] {
    QMessageBox::about(this, tr("About Tactus"),
                       tr("Tactus %1\n\nA studio for real-time sensor work on vehicles and "
                          "robots.\nBuilt with Qt %2.")
                           .arg(TACTUS_VERSION, qVersion()));
  });
}

void Window::add_toolbar() {
  QToolBar* bar = addToolBar(tr("Toolbar"));
  bar->setObjectName("toolbar");
  bar->setMovable(false);
  bar->setIconSize({18, 18});
  bar->toggleViewAction()->setVisible(false);
  speed_->setObjectName("speed");
  speed_->setToolTip(tr("The pace of a live run"));
  speed_->setFocusPolicy(Qt::TabFocus);
  for (const double speed : {0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 100.0})
    speed_->addItem(QString::number(speed) + " ×", speed);
  set_speed(1);
  figure_->setObjectName("figure");
  figure_->setToolTip(tr("What each wire shows while it runs"));
  figure_->setFocusPolicy(Qt::TabFocus);
  figure_->addItems({tr("Rate"), tr("Latency"), tr("Fill"), tr("Drops")});
  connect(figure_, &QComboBox::currentIndexChanged, this, &Window::show_readings);
  connect(speed_, &QComboBox::activated, this,
          [this] { session().command("speed " + speed_->currentData().toString().toStdString()); });

  for (const std::string name :
       {"new",     "open",   "save",         "", "undo",      "redo",    "",     "run",
        "offline", "pause",  "stop",         "", "step_back", "step",    "loop", "speed",
        "",        "record", "compare_runs", "", "figure",    "arrange", "fit"}) {
    if (name.empty()) {
      bar->addSeparator();
    } else if (name == "speed" || name == "figure") {
      bar->addWidget(name == "speed" ? speed_ : figure_);
    } else {
      bar->addAction(actions_.at(name));
    }
  }
  for (const char* name : {"run", "offline", "record", "compare_runs"}) {
    static_cast<QToolButton*>(bar->widgetForAction(&action(name)))
        ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  }
}

void Window::enable_actions() {
  const QUndoStack& history = page().editor.history();
  action("undo").setEnabled(history.canUndo());
  action("undo").setText(tr("&Undo %1").arg(history.undoText()).trimmed());
  action("redo").setEnabled(history.canRedo());
  action("redo").setText(tr("&Redo %1").arg(history.redoText()).trimmed());

  const Names components = page().canvas.diagram().selected_components();
  for (const char* name : {"cut", "copy", "duplicate", "disable", "group"})
    action(name).setEnabled(!components.empty());
  action("delete").setEnabled(!page().canvas.diagram().selected_places().empty());
  action("rename").setEnabled(components.size() == 1);
  const ComponentInfo* only =
      components.size() == 1 ? page().editor.picture().component(*components.begin()) : nullptr;
  action("enter").setEnabled(only != nullptr && only->kind == ComponentInfo::Kind::sub_diagram);
}

void Window::ask_to_group() {
  Page& outer = page();
  if (!outer.editor.on_disk() && !ask_to_save_as(outer)) return;  // The new file goes beside it.
  const std::filesystem::path folder = outer.editor.document().file().parent_path();
  const std::string proposed = unused_name("group", [&](const std::string& name) {
    return outer.editor.picture().component(name) != nullptr ||
           QFile::exists(qt((folder / (name + ".yaml")).string()));
  });
  const QString name = QInputDialog::getText(this, tr("Group into Sub-diagram"),
                                             tr("Name, also of the new file beside this diagram:"),
                                             QLineEdit::Normal, qt(proposed))
                           .trimmed();
  if (!name.isEmpty() &&
      group_components(outer.editor, outer.canvas.diagram().selected_components(),
                       name.toStdString()))
    outer.canvas.diagram().select({name.toStdString()});
}

}  // namespace tactus::studio
