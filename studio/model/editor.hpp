#pragma once

#include <QUndoStack>

#include "studio/model/auto_layout.hpp"

namespace tactus::studio {

/// One open diagram. `edit` is the only way to change it; everything else watches.
class Editor : public QObject {
  Q_OBJECT

public:
  /// A new diagram is not `on_disk`, and its file only says which folder its paths start from.
  Editor(engine::Document document, bool on_disk, std::shared_ptr<engine::Registry> registry);
  ~Editor() override;

  const engine::Document& document() const { return document_; }
  const Picture& picture() const { return *picture_; }
  const std::shared_ptr<engine::Registry>& registry() const { return registry_; }
  /// Of all components: from the file's layout, or else made up and kept from then on.
  const Positions& positions() const { return positions_; }
  QUndoStack& history() { return history_; }
  bool modified() const { return !history_.isClean(); }
  bool on_disk() const { return on_disk_; }

  /// One step of the history. If `change` throws, nothing has changed, and `refused` says why.
  bool edit(const QString& label, const std::function<void(engine::Document&)>& change);
  bool replace_text(const QString& label, const std::string& text);
  /// Checks again, for when other files may have changed.
  void refresh();
  /// The same, with packages that have been loaded anew.
  void set_registry(std::shared_ptr<engine::Registry> registry);
  /// Makes a component that is about to be renamed keep its made-up position.
  void carry_position(const std::string& name, const std::string& new_name);

  /// Relative paths follow to another folder. Throws `engine::EditError`.
  void save(const std::filesystem::path& file);
  /// Whether something else has changed the file since it was read or saved.
  bool changed_on_disk() const;
  /// The file's text on which the edits are based.
  const std::string& disk_text() const { return disk_text_; }
  void set_disk_text(std::string text) { disk_text_ = std::move(text); }
  /// Takes the file's text, as an edit that can be undone.
  void reload();

Q_SIGNALS:
  void changed(const tactus::studio::Picture& before);
  void refused(const QString& why);

private:
  class Step;

  void show(engine::Document document);
  void update_positions();

  engine::Document document_;
  bool on_disk_;
  std::string disk_text_;
  std::shared_ptr<engine::Registry> registry_;
  std::unique_ptr<Picture> picture_;
  Positions made_up_;
  Positions positions_;
  QUndoStack history_;
};

}  // namespace tactus::studio
