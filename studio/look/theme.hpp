#pragma once

#include <QColor>
#include <array>

namespace tactus::studio {

/// The colours of all that the studio paints itself. Ask for them at each paint: they may change.
struct Theme {
  bool dark;
  QColor window;   ///< Behind toolbars and panels.
  QColor surface;  ///< Behind lists and views.
  QColor canvas;
  QColor card;  ///< A component, a legend, a read-out.
  QColor border;
  QColor grid;
  QColor text;
  QColor muted;  ///< Labels, units and hints.
  QColor accent;
  QColor good;
  QColor warning;
  QColor error;
  QColor changed;  ///< What differs from the run before.
  QColor wire;
  std::array<QColor, 8> series;  ///< For curves and tracks, in this order.
};

const Theme& theme();
/// Restyles the whole application.
void set_theme(bool dark);

QColor with_alpha(QColor color, int alpha);

}  // namespace tactus::studio
