#pragma once

#include <QTreeWidget>

#include "studio/model/picture.hpp"
#include "studio/run/session.hpp"

namespace tactus::studio {

/// A list of things to look at, each of which leads to its place.
class Findings : public QTreeWidget {
  Q_OBJECT

public:
  Findings();

  void show_faults(const std::vector<Fault>& faults, const std::filesystem::path& file);
  void show_differences(const Session& session, const Picture& picture);

Q_SIGNALS:
  /// `place` is empty for what only the text shows.
  void place_chosen(const std::string& place, int line);

private:
  void add(const char* icon_name, const QString& text, const QString& where,
           const std::string& place, int line);
  void paintEvent(QPaintEvent* event) override;

  QString when_empty_;
};

}  // namespace tactus::studio
