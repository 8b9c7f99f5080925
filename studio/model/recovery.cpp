#include "studio/model/recovery.hpp"

#include <QDir>
#include <QJsonDocument>
#include <QJsonObject>
#include <QSaveFile>
#include <QStandardPaths>
#include <QUuid>

#include "studio/look/plain.hpp"

namespace tactus::studio {
namespace {

QDir recovery_folder() {
  return QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/tactus/recovery";
}

/// A QString would lose a byte-order mark.
QString packed(const std::string& text) { return QByteArray::fromStdString(text).toBase64(); }
std::string unpacked(const QJsonValue& value) {
  return QByteArray::fromBase64(value.toString().toLatin1()).toStdString();
}

}  // namespace

RecoveryCopy::RecoveryCopy(Editor& editor)
    : editor_(editor),
      path_(recovery_folder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".json")),
      lock_(path_ + ".lock") {
  connect(&editor.history(), &QUndoStack::indexChanged, this, &RecoveryCopy::update);
  connect(&editor.history(), &QUndoStack::cleanChanged, this, &RecoveryCopy::update);
}

RecoveryCopy::~RecoveryCopy() {
  if (!abandoned_) QFile::remove(path_);
}

void RecoveryCopy::update() {
  if (!editor_.modified()) {
    QFile::remove(path_);
    return;
  }
  recovery_folder().mkpath(".");
  if (!lock_.isLocked()) lock_.tryLock();
  const QJsonObject work{{"file", qt(editor_.document().file().string())},
                         {"on_disk", editor_.on_disk()},
                         {"text", packed(editor_.document().text())},
                         {"disk_text", packed(editor_.disk_text())}};
  QSaveFile file{path_};
  if (!file.open(QIODevice::WriteOnly) || file.write(QJsonDocument{work}.toJson()) < 0 ||
      !file.commit()) {
    Q_EMIT editor_.refused(
        tr("cannot keep a copy against a crash in %1: %2").arg(path_, file.errorString()));
  }
}

std::vector<UnsavedWork> find_unsaved_work() {
  std::vector<UnsavedWork> found;
  for (const QFileInfo& entry :
       recovery_folder().entryInfoList({"*.json"}, QDir::Files, QDir::Time)) {
    QLockFile lock{entry.filePath() + ".lock"};
    lock.setStaleLockTime(0);  // Stale only when its process has gone.
    QFile file{entry.filePath()};
    if (!lock.tryLock() || !file.open(QIODevice::ReadOnly)) continue;
    const QJsonObject work = QJsonDocument::fromJson(file.readAll()).object();
    if (!work["file"].isString()) continue;
    found.push_back({work["file"].toString().toStdString(), work["on_disk"].toBool(),
                     unpacked(work["text"]), unpacked(work["disk_text"]), entry.filePath()});
  }
  return found;
}

}  // namespace tactus::studio
