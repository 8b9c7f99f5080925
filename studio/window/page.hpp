#pragma once

#include "studio/canvas/canvas.hpp"
#include "studio/model/recovery.hpp"
#include "studio/window/view_docks.hpp"

namespace tactus::studio {

/// One tab: a diagram, with its own runs and views.
struct Page {
  Page(engine::Document document, bool on_disk, std::shared_ptr<engine::Registry> registry,
       std::function<void(QDockWidget&)> place_dock)
      : editor(std::move(document), on_disk, std::move(registry)),
        views(session, std::move(place_dock)) {}

  /// The page whose runs this one shows.
  Page& runner() { return outer != nullptr ? outer->runner() : *this; }
  /// The way from there to here, such as "front/".
  std::string prefix() const {
    return outer != nullptr ? outer->prefix() + name_in_outer + '/' : "";
  }

  Editor editor;
  RecoveryCopy recovery{editor};
  Session session;
  ViewDocks views;
  Canvas canvas{editor};

  Page* outer = nullptr;  ///< If it was opened as a sub-diagram of that.
  std::string name_in_outer;
  std::string package_changes;   ///< At the last look.
  std::filesystem::path replay;  ///< A recording that stands in for its sensors.
  std::vector<std::pair<QPointer<QDockWidget>, int>>
      dock_widths;  ///< When its tab was last in front.
};

}  // namespace tactus::studio
