#pragma once

#include <QDockWidget>
#include <QPointer>

#include "studio/run/session.hpp"
#include "studio/views/view.hpp"

namespace tactus::studio {

/// The docks of one diagram: one for each display component, and the plots of probed wires.
class ViewDocks {
public:
  /// `place` gives a new dock its place in the window, which then owns it.
  ViewDocks(Session& session, std::function<void(QDockWidget&)> place);
  ViewDocks(const ViewDocks&) = delete;
  ViewDocks& operator=(const ViewDocks&) = delete;
  ~ViewDocks();

  void follow(const engine::Plan& plan);
  std::vector<engine::TapRequest> begin_run(const engine::Plan& plan);
  void refresh();
  /// Adds the field to the wire's plot. It goes on in later runs, until its dock is closed.
  void plot(const std::string& reader, const std::string& source, const TypePtr& type,
            const std::string& field);
  /// For when the diagram's tab comes and goes. A dock that the user has closed stays so.
  void set_shown(bool shown);
  bool shown() const { return shown_; }
  /// False if the component has no view.
  bool raise(const std::string& component);
  QList<QDockWidget*> docks() const;

private:
  struct Entry {
    QPointer<QDockWidget> dock;
    View* view;
    ViewSpec spec;
    std::shared_ptr<std::string> component;  ///< For its controls, which outlast a rename.
    bool hidden_with_tab = false;
  };

  std::optional<Entry> make_entry(const std::string& name, const std::string& type);

  void match(const engine::Plan& plan);

  Session& session_;
  std::function<void(QDockWidget&)> place_;
  std::map<std::string, Entry> displays_;  ///< By component.
  std::map<std::string, Entry> probes_;    ///< By the wire's input.
  bool shown_ = true;
};

}  // namespace tactus::studio
