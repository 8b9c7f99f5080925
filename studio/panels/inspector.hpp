#pragma once

#include <QScrollArea>

#include "studio/model/edits.hpp"
#include "studio/panels/settings.hpp"
#include "studio/run/session.hpp"

class QFormLayout;

namespace tactus::studio {

/// Shows and sets what is selected: a component, a wire, or else the diagram itself.
class Inspector : public QScrollArea {
  Q_OBJECT

public:
  struct Subject {
    Editor* editor = nullptr;
    Session* session = nullptr;
    std::string prefix{};  ///< The way to the editor's diagram from the one that runs.
    Names places{};
  };

  Inspector();

  /// Call it after each edit too. It builds its rows anew only if they are no longer the right
  /// ones.
  void show_subject(Subject subject);
  void show_readings();
  /// Puts the cursor into the first property.
  void focus_first();
  /// Takes in what is being typed, as leaving the field would.
  void commit_typing();

Q_SIGNALS:
  void plot_requested(const std::string& reader, const std::string& source,
                      const tactus::TypePtr& type, const std::string& field);
  void renamed(const std::string& new_name);

private:
  std::string shape_of_subject() const;
  void build();
  void build_component(const ComponentInfo& component);
  void build_wire(const WireInfo& wire);
  void build_diagram();
  void add_heading(const QString& title, const QString& hint);
  void add_section(const QString& title, const SettingSpecs& specs = {});
  void add_row(const SettingSpec& spec);
  void add_figure(const QString& name, const std::function<QString()>& read);
  void add_component_figures(const std::string& name);
  void add_faults(const std::string& place);

  Subject subject_;
  std::string shape_;
  QFormLayout* form_ = nullptr;
  std::vector<SettingRow*> rows_;
  std::vector<std::function<void()>> updates_;
};

}  // namespace tactus::studio
