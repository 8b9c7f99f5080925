#pragma once

#include <QApplication>
#include <QTest>
#include <QWheelEvent>

#include <tactus/types.hpp>

#include "studio/look/theme.hpp"
#include "studio/views/view.hpp"
#include "support/catch.hpp"

namespace test {

using namespace std::chrono_literals;
using namespace tactus;
using namespace tactus::studio;

using Properties = std::map<std::string, Value>;
using Texts = std::vector<std::string>;
using Reals = std::vector<double>;

inline constexpr double inf = std::numeric_limits<double>::infinity();

template <class T>
ViewSpec::Input wire(const std::string& port, const std::string& source = "source.out") {
  return {port, source, type_of<T>()};
}

/// A view on the screen in a run, with the test in the engine's place.
template <class V>
struct Rig {
  ViewSpec spec;
  V view;
  std::vector<std::shared_ptr<engine::Tap>> taps;

  explicit Rig(std::vector<ViewSpec::Input> inputs, Properties properties = {},
               QSize size = {600, 300})
      : spec{"view", "", std::move(properties), std::move(inputs)} {
    view.configure(spec);
    taps = view.begin_run();
    view.resize(size);
    view.show();
  }

  void set(const std::string& property, Value value) {
    spec.properties[property] = std::move(value);
    view.configure(spec);
  }

  template <class T>
  void send(std::size_t input, T head, Time time = {}) {
    taps.at(input)->observe({time.count(), time.count(), 0, &head, nullptr, 0});
  }
  template <HasElements T>
  void send(std::size_t input, T head, std::vector<typename T::Element> elements, Time time = {}) {
    taps.at(input)->observe(
        {time.count(), time.count(), 0, &head, elements.data(), elements.size()});
  }

  QImage picture() { return view.grab().toImage(); }

  void wheel(QPointF at, int notches, Qt::KeyboardModifiers modifiers = {}) {
    QWheelEvent event{at, at, {}, {0, 120 * notches}, {}, modifiers, Qt::NoScrollPhase, false};
    QApplication::sendEvent(&view, &event);
    picture();
  }
  void hover(QPointF at) {
    QMouseEvent event{QEvent::MouseMove, at, at, Qt::NoButton, {}, {}};
    QApplication::sendEvent(&view, &event);
  }
  void drag(QPoint from, QPoint to) {
    QTest::mousePress(&view, Qt::LeftButton, {}, from);
    QTest::mouseMove(&view, to);
    QTest::mouseRelease(&view, Qt::LeftButton, {}, to);
    picture();
  }
  void double_click() {
    QTest::mouseDClick(&view, Qt::LeftButton);
    picture();
  }
  void press(Qt::Key key) {
    QTest::keyClick(&view, key);
    picture();
  }
  void click_legend(std::size_t entry) {
    const QRectF box = view.legend().entries().at(entry).box;
    QTest::mouseClick(&view, Qt::LeftButton, {}, box.center().toPoint());
    picture();
  }
};

/// How many pixels of the area are of nearly that colour.
inline int count_color(const QImage& picture, const QRectF& area, const QColor& color) {
  const QRect box = area.toRect() & picture.rect();
  int count = 0;
  for (int y = box.top(); y <= box.bottom(); ++y) {
    for (int x = box.left(); x <= box.right(); ++x) {
      const QRgb pixel = picture.pixel(x, y);
      const int distance = std::abs(qRed(pixel) - color.red()) +
                           std::abs(qGreen(pixel) - color.green()) +
                           std::abs(qBlue(pixel) - color.blue());
      count += distance < 110 ? 1 : 0;
    }
  }
  return count;
}

inline bool has_color_near(const QImage& picture, QPointF at, const QColor& color) {
  return count_color(picture, {at - QPointF{3, 3}, QSizeF{7, 7}}, color) > 0;
}

inline Pose pose_at(double x, double y, double yaw = 0) {
  return {.position = {x, y, 0}, .yaw = yaw};
}

}  // namespace test
