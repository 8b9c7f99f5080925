// Users' own packages: making one, and following its changes.

#include <QProcess>
#include <QStatusBar>

#include "engine/plugin/registry.hpp"
#include "studio/look/plain.hpp"
#include "studio/panels/console.hpp"
#include "studio/panels/inspector.hpp"
#include "studio/window/dialogs.hpp"
#include "studio/window/new_component_dialog.hpp"
#include "studio/window/window.hpp"

namespace tactus::studio {

std::shared_ptr<engine::Registry> Window::new_registry() {
  return engine::Registry::standard(engine::Loading::copy);
}

void Window::follow_packages(Page& page, bool at_once) {
  const std::string changes = page.editor.registry()->changes();
  // What has changed since the last look may still be being written.
  const bool settled = std::exchange(page.package_changes, changes) == changes;
  if (changes.empty() || !(settled || at_once)) return;
  inspector_->commit_typing();
  page.editor.set_registry(new_registry());
  statusBar()->showMessage(page.session.running()
                               ? tr("Packages have changed. The next run uses them")
                               : tr("Packages have changed, and are reloaded"),
                           6000);
}

void Window::ask_for_component() {
  const std::filesystem::path folder = page().editor.document().file().parent_path();
  const std::optional<engine::NewPackage> package = ask_for_package(this, folder);
  if (!package) return;
  try {
    package->write();
  } catch (const std::runtime_error& error) {
    ask(this, qt(error.what()));
    return;
  }
  QUndoStack& history = page().editor.history();
  history.beginMacro(tr("New Component"));
  add_package(page().editor, package->product());
  page().canvas.add(package->name() + '.' + package->component, page().canvas.free_spot());
  history.endMacro();
  console_->add(
      {.subject = package->name(), .text = "its code is in " + package->source().string()});
  if (package->language == engine::Language::cpp)
    run_cmake(package->folder, {{"-S", ".", "-B", "build"}, {"--build", "build"}});
}

/// Once for each list of arguments, in the background, for as long as it succeeds.
void Window::run_cmake(const std::filesystem::path& folder, QList<QStringList> steps) {
  if (steps.isEmpty()) return;
  auto* process = new QProcess{this};
  process->setWorkingDirectory(qt(folder.string()));
  process->setProcessChannelMode(QProcess::MergedChannels);
  const auto fail = [this, folder](const QString& why) {
    console_->add({engine::Severity::error, folder.filename(), why.toStdString()});
    console_dock_->raise();
  };
  connect(process, &QProcess::readyRead, console_, [this, process] {
    while (process->canReadLine()) show_output(process->readLine().trimmed().toStdString());
  });
  connect(process, &QProcess::errorOccurred, console_, [fail](QProcess::ProcessError error) {
    if (error == QProcess::FailedToStart) fail(tr("cannot be built without CMake"));
  });
  connect(process, &QProcess::finished, console_, [=, this](int code) {
    process->deleteLater();
    code == 0 ? run_cmake(folder, steps.mid(1)) : fail(tr("the build has failed"));
  });
  console_dock_->raise();
  process->start("cmake", steps.first());
}

}  // namespace tactus::studio
