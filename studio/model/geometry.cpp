#include "studio/model/geometry.hpp"

#include <QFontMetricsF>

#include "studio/look/plain.hpp"

namespace tactus::studio::geometry {
namespace {

/// In pixels and unhinted, so that a layout holds on any screen and at any zoom.
QFont canvas_font(int pixels, QFont::Weight weight = QFont::Normal) {
  QFont font;
  font.setPixelSize(pixels);
  font.setWeight(weight);
  font.setHintingPreference(QFont::PreferNoHinting);
  return font;
}

double label_width(const QFontMetricsF& metrics, const std::string& text) {
  return std::min(metrics.horizontalAdvance(qt(text.substr(0, 200))), longest_label);
}

}  // namespace

QFont name_font() { return canvas_font(13, QFont::DemiBold); }
QFont port_font() { return canvas_font(12); }
QFont small_font() { return canvas_font(10); }

QSizeF size_of(const ComponentInfo& component) {
  static const QFontMetricsF names{name_font()};
  static const QFontMetricsF ports{port_font()};
  static const QFontMetricsF small{small_font()};
  const auto up = [](double value) { return std::ceil(value / grid) * grid; };
  if (component.kind == ComponentInfo::Kind::note) {
    constexpr double width = 200;
    const QRectF text = ports.boundingRect({0, 0, width - 2 * padding, 0}, Qt::TextWordWrap,
                                           qt(component.note.substr(0, 4000)));
    return {width, up(std::max(text.height(), row) + 2 * padding)};
  }

  constexpr double state_mark = 16;
  double width =
      std::max(label_width(names, component.name) + state_mark, label_width(small, component.type));
  const std::size_t rows = std::max(component.inputs.size(), component.outputs.size());
  for (std::size_t i = 0; i < rows; ++i) {
    double used = 0;
    for (const auto* side : {&component.inputs, &component.outputs}) {
      if (i >= side->size()) continue;
      used += (used > 0 ? padding : 0) + label_width(ports, (*side)[i].name) + word_gap +
              label_width(small, (*side)[i].type_text);
    }
    width = std::max(width, used);
  }
  return {up(std::max(width + 2 * padding, 100.0)),
          header + row * static_cast<double>(rows) + (rows > 0 ? 4 : 0)};
}

}  // namespace tactus::studio::geometry
