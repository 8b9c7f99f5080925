#include "studio/model/editor.hpp"

#include "studio/look/plain.hpp"
#include "studio/model/geometry.hpp"
#include "studio/model/paths.hpp"

namespace tactus::studio {

/// Holds texts, which are far smaller than documents, and give back every byte.
class Editor::Step final : public QUndoCommand {
public:
  Step(Editor& editor, const QString& label, engine::Document after)
      : QUndoCommand(label),
        editor_(editor),
        before_(editor.document().text()),
        after_(after.text()),
        parsed_(std::move(after)) {}

  void undo() override { editor_.show(parse(before_)); }
  void redo() override {
    editor_.show(parsed_ ? *std::exchange(parsed_, std::nullopt) : parse(after_));
  }

private:
  engine::Document parse(const std::string& text) const {
    engine::Diagnostics kept;
    return engine::Document::parse(text, editor_.document().file(), kept);
  }

  Editor& editor_;
  std::string before_;
  std::string after_;
  std::optional<engine::Document> parsed_;
};

Editor::Editor(engine::Document document, bool on_disk, std::shared_ptr<engine::Registry> registry)
    : document_(std::move(document)),
      on_disk_(on_disk),
      disk_text_(document_.text()),
      registry_(std::move(registry)),
      picture_(std::make_unique<Picture>(document_, registry_)) {
  update_positions();
}

Editor::~Editor() { history_.disconnect(); }

bool Editor::edit(const QString& label, const std::function<void(engine::Document&)>& change) {
  engine::Document after = document_;
  try {
    change(after);
  } catch (const std::runtime_error& error) {
    Q_EMIT refused(qt(error.what()));
    return false;
  }
  if (after.text() != document_.text())
    history_.push(new Step{*this, plain_title(label), std::move(after)});
  return true;
}

bool Editor::replace_text(const QString& label, const std::string& text) {
  return edit(label, [&](engine::Document& document) {
    engine::Diagnostics kept;
    document = engine::Document::parse(text, document.file(), kept);
  });
}

void Editor::refresh() { show(document_); }

void Editor::set_registry(std::shared_ptr<engine::Registry> registry) {
  registry_ = std::move(registry);
  refresh();
}

void Editor::show(engine::Document document) {
  document_ = std::move(document);
  const std::unique_ptr<Picture> before =
      std::exchange(picture_, std::make_unique<Picture>(document_, registry_));
  update_positions();
  Q_EMIT changed(*before);
}

void Editor::carry_position(const std::string& name, const std::string& new_name) {
  if (made_up_.contains(name) && !positions_.contains(new_name))
    made_up_[new_name] = made_up_[name];
}

/// Components that are new and have no place go below the others.
void Editor::update_positions() {
  constexpr double farthest = 1e7;
  positions_.clear();
  std::optional<double> bottom;
  for (const ComponentInfo& component : picture_->components()) {
    const Positions& layout = document_.written().layout;
    const Positions& known = layout.contains(component.name) ? layout : made_up_;
    const auto found = known.find(component.name);
    if (found == known.end()) continue;
    const Position at{std::clamp(found->second.x, -farthest, farthest),
                      std::clamp(found->second.y, -farthest, farthest)};
    positions_[component.name] = at;
    bottom = std::max(bottom.value_or(at.y), at.y + geometry::size_of(component).height());
  }
  if (positions_.size() == picture_->components().size()) return;

  Positions fresh = lay_out(*picture_);
  std::erase_if(fresh, [this](const auto& entry) { return positions_.contains(entry.first); });
  const double top = std::ranges::min_element(fresh, {}, [](const auto& entry) {
                       return entry.second.y;
                     })->second.y;
  const double shift = bottom ? geometry::snapped(*bottom + geometry::header) - top : 0;
  for (const auto& [name, at] : fresh) positions_[name] = made_up_[name] = {at.x, at.y + shift};
}

void Editor::save(const std::filesystem::path& file) {
  const bool moved = file != document_.file();
  engine::Document saved = document_;
  if (saved.written().complete) rebase_paths(saved, *picture_, file.parent_path());
  // Earlier texts have paths that would lead elsewhere from the new folder.
  const bool rebased = saved.text() != document_.text();
  saved.save(file);
  disk_text_ = saved.text();
  on_disk_ = true;
  if (moved) show(std::move(saved));
  rebased ? history_.clear() : history_.setClean();
}

bool Editor::changed_on_disk() const {
  std::error_code absent;
  if (!on_disk_ || !is_regular_file(document_.file(), absent)) return false;
  engine::Diagnostics unused;
  return engine::Document::load(document_.file(), unused).text() != disk_text_;
}

void Editor::reload() {
  engine::Diagnostics unused;
  disk_text_ = engine::Document::load(document_.file(), unused).text();
  replace_text(tr("Reload"), disk_text_);
  history_.setClean();
}

}  // namespace tactus::studio
