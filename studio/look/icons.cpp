#include "studio/look/icons.hpp"

#include <QIconEngine>
#include <QPainter>
#include <QSvgRenderer>
#include <map>

#include "studio/look/theme.hpp"

namespace tactus::studio {
namespace {

/// A path on a grid of 24 by 24.
struct Shape {
  const char* path;
  QColor Theme::* color = &Theme::text;
  bool filled = false;
};

const std::map<std::string_view, Shape>& shapes() {
  static const std::map<std::string_view, Shape> all{
      {"new", {"M6 3h8l5 5v13H6zM14 3v5h5"}},
      {"open", {"M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z"}},
      {"save", {"M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7"}},
      {"undo", {"M8 5L4 9l4 4M4 9h10a5.5 5.5 0 0 1 0 11h-4"}},
      {"redo", {"M16 5l4 4-4 4M20 9H10a5.5 5.5 0 0 0 0 11h4"}},
      {"run", {"M7 5l12 7-12 7z", &Theme::good, true}},
      {"offline", {"M3 6l8 6-8 6zM13 6l8 6-8 6z", &Theme::accent, true}},
      {"pause", {"M7 5h3v14H7zM14 5h3v14h-3z", &Theme::text, true}},
      {"stop", {"M6 6h12v12H6z", &Theme::text, true}},
      {"record", {"M6 12a6 6 0 0 0 12 0a6 6 0 0 0-12 0z", &Theme::error, true}},
      {"step", {"M6 6l9 6-9 6zM18 6v12"}},
      {"step_back", {"M18 6l-9 6 9 6zM6 6v12"}},
      {"loop", {"M4 12v-1a4 4 0 0 1 4-4h12M17 4l3 3-3 3M20 12v1a4 4 0 0 1-4 4H4M7 14l-3 3 3 3"}},
      {"compare", {"M3 12h6c4 0 4-6 8-6h4M9 12c4 0 4 6 8 6h4", &Theme::changed}},
      {"fit", {"M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5"}},
      {"arrange", {"M3 9h6v6H3zM15 3h6v6h-6zM15 15h6v6h-6zM9 12h3M15 6h-3v12h3"}},
      {"plot", {"M3 16l5-8 5 9 3-6 5 2", &Theme::accent}},
      {"clear", {"M5 7h14M10 4h4M7 7l1 13h8l1-13"}},
      {"close", {"M7 7l10 10M17 7L7 17", &Theme::muted}},
      {"float", {"M7 7h10v10H7z", &Theme::muted}},
      {"closed", {"M10 7l5 5-5 5", &Theme::muted}},
      {"opened", {"M7 10l5 5 5-5", &Theme::muted}},
      {"search", {"M4 10a6 6 0 0 0 12 0a6 6 0 0 0-12 0zM15 15l5 5", &Theme::muted}},
      {"info", {"M3 12a9 9 0 0 0 18 0a9 9 0 0 0-18 0zM12 11v6M12 7v.5", &Theme::muted}},
      {"warning", {"M12 4l10 16H2zM12 10v4M12 17v.3", &Theme::warning}},
      {"error", {"M3 12a9 9 0 0 0 18 0a9 9 0 0 0-18 0zM9 9l6 6M15 9l-6 6", &Theme::error}},
      {"tactus", {"M2 13h5l3-8 4 14 3-6h5", &Theme::accent}}};
  return all;
}

class ShapeEngine final : public QIconEngine {
public:
  explicit ShapeEngine(Shape shape) : shape_(shape) {}

  QIconEngine* clone() const override { return new ShapeEngine{shape_}; }

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode,
             QIcon::State /*state*/) override {
    const QString color = (mode == QIcon::Disabled ? theme().muted : theme().*shape_.color).name();
    const QString svg =
        QString{
            "<svg viewBox='0 0 24 24'><path d='%1' stroke='%2' fill='%3' stroke-width='1.8' "
            "stroke-linecap='round' stroke-linejoin='round'/></svg>"}
            .arg(shape_.path, color, shape_.filled ? color : "none");
    painter->save();
    painter->setOpacity(mode == QIcon::Disabled ? 0.4 : 1);
    QSvgRenderer{svg.toUtf8()}.render(painter, rect);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap result{size};
    result.fill(Qt::transparent);
    QPainter painter{&result};
    paint(&painter, result.rect(), mode, state);
    return result;
  }

private:
  Shape shape_;
};

}  // namespace

QIcon icon(std::string_view name) { return QIcon{new ShapeEngine{shapes().at(name)}}; }

}  // namespace tactus::studio
