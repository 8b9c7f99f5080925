#pragma once

#include <QLockFile>

#include "studio/model/editor.hpp"

namespace tactus::studio {

/// Keeps a copy of an editor's unsaved text, which outlives it only if the process does not end
/// well.
class RecoveryCopy : public QObject {
public:
  explicit RecoveryCopy(Editor& editor);
  ~RecoveryCopy() override;

  /// Leaves the copy behind, as a crash would.
  void abandon() { abandoned_ = true; }

private:
  void update();

  Editor& editor_;
  QString path_;
  QLockFile lock_;
  bool abandoned_ = false;
};

struct UnsavedWork {
  std::filesystem::path file;
  bool on_disk;
  std::string text;
  std::string disk_text;
  QString copy;  ///< Remove this file when the work is taken back or given up.
};

/// What studios that are no longer running have left behind.
std::vector<UnsavedWork> find_unsaved_work();

}  // namespace tactus::studio
