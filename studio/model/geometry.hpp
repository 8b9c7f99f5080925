#pragma once

#include <QFont>
#include <QSizeF>

#include "studio/model/picture.hpp"

// The measures of a component on the canvas, which the layout needs as well as the painter.
namespace tactus::studio::geometry {

inline constexpr double grid = 10;
inline constexpr double header = 40;
inline constexpr double row = 20;
inline constexpr double padding = 12;
inline constexpr double word_gap = 5;
inline constexpr double longest_label = 170;

QFont name_font();
QFont port_font();
QFont small_font();

QSizeF size_of(const ComponentInfo& component);
/// From the component's top.
constexpr double port_y(std::size_t index) {
  return header + row * (static_cast<double>(index) + 0.5);
}
inline double snapped(double value) { return std::round(value / grid) * grid + 0.0; }

}  // namespace tactus::studio::geometry
