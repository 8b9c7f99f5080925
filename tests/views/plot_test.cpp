#include <random>
#include <thread>

#include "rig.hpp"
#include "studio/views/plot_view.hpp"

namespace test {
namespace {

using PlotRig = Rig<PlotView>;

/// The value is the time: a minute of it at 100 Hz.
void send_ramp(PlotRig& plot, Time start = {}) {
  for (int i = 0; i <= 6000; ++i) plot.send(0, i / 100.0, start + i * 10ms);
  plot.picture();
}

Texts labels_of(const std::vector<Tick>& ticks) {
  Texts labels;
  for (const Tick& tick : ticks) labels.push_back(tick.label.toStdString());
  return labels;
}

Texts legend_of(const PlotView& view) {
  Texts labels;
  for (const auto& entry : view.legend().entries()) labels.push_back(entry.label.toStdString());
  return labels;
}

struct PaintCounter : QObject {
  int paints = 0;
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    paints += event->type() == QEvent::Paint ? 1 : 0;
    return false;
  }
};

}  // namespace

TEST_CASE("a history keeps every spike at its time long after the detail has gone") {
  History history;
  std::size_t bytes_at_half = 0;
  constexpr int count = 10'000'000;
  for (int i = 0; i < count; ++i) {
    history.add({i * 1e-5, i == 1234 ? 7.0 : i == 5'005'001 ? -9.0 : 0.0});
    if (i == count / 2) bytes_at_half = history.bytes_used();
  }
  CHECK(history.bytes_used() < 7 << 20);
  CHECK(history.bytes_used() < bytes_at_half + bytes_at_half / 50);
  CHECK(history.times().low == 0);

  const Columns all = history.columns({0, 100}, 1000);
  CHECK(all.inside[0].high.value == 7);
  CHECK(all.inside[500].low.value == -9);
  CHECK(std::ranges::none_of(all.inside, &Summary::empty));
  CHECK(history.columns({0.012, 0.013}, 100).inside[34].high.time == 1234 * 1e-5);
}

TEST_CASE("a history's extremes in any stretch are those of its readings in whatever order") {
  std::mt19937 random{7};
  std::uniform_real_distribution<double> unit;
  const double disorder = GENERATE(0, 30, 5000);
  History history;
  std::vector<Reading> readings;
  for (int i = 0; i < 5003; ++i) {
    history.add(readings.emplace_back(Reading{i + disorder * unit(random), unit(random)}));
  }
  for (int trial = 0; trial < 50; ++trial) {
    const Range times = Range{0, 1 + 900 * unit(random)}.shifted(5000 * unit(random));
    Range expected;
    for (const Reading& reading : readings) {
      if (times.contains(reading.time)) expected.include(reading.value);
    }
    Range found;
    for (const Summary& column : history.columns(times, 37).inside) found.include(column.values());
    CHECK(found.low == expected.low);
    CHECK(found.high == expected.high);
  }
}

TEST_CASE("ticks are round and carry just enough digits") {
  CHECK(labels_of(value_ticks({-0.25, 0.45}, 0.2)) == Texts{"−0.2", "0.0", "0.2", "0.4"});
  CHECK(labels_of(value_ticks({0, 4e9}, 2e9)) == Texts{"0", "2e9", "4e9"});
  CHECK(labels_of(value_ticks({48.85, 48.85002}, 1e-5)).at(1) == "48.85001");
  CHECK(labels_of(time_ticks({0, 0.02}, 0.01)) == Texts{"0 ms", "10 ms", "20 ms"});
  CHECK(labels_of(time_ticks({0, 2340}, round_time_step(700))) ==
        Texts{"0 min", "15 min", "30 min"});
  CHECK(labels_of(time_ticks({3599.5, 3600}, 0.5)) == Texts{"0:59:59.5", "1:00:00.0"});
  CHECK(fixed_text(-0.001, 1) == "0.0");
}

TEST_CASE("a plot follows, zooms at the pointer, pans, and follows again after a double click") {
  PlotRig plot{{wire<double>("in1")}};
  send_ramp(plot, GENERATE(Time{}, Time{1'700'000'000s}));
  const PlotFrame& frame = plot.view.frame();
  CHECK(frame.times.low == Approx(50));
  CHECK(frame.times.high == Approx(60));
  CHECK(has_color_near(plot.picture(), frame.place_of({55, 55}), theme().series[0]));
  CHECK(plot.view.reading_at(0, frame.x_of(55))->value == Approx(55).margin(0.02));

  plot.wheel({frame.x_of(53), 150}, 3);
  CHECK(frame.times.length() == Approx(10 / std::pow(1.3, 3)));
  CHECK(frame.times.fraction_of(53) == Approx(0.3));
  const Range zoomed = frame.times;
  const double per_pixel = zoomed.length() / frame.area.width();
  plot.drag({200, 150}, {300, 150});
  plot.send(0, 70.0, 1'700'000'070s);
  plot.picture();
  CHECK(frame.times.low == Approx(zoomed.low - 100 * per_pixel));
  CHECK_FALSE(plot.view.following());

  plot.double_click();
  CHECK(frame.times.low > 59);
  CHECK(frame.times.length() == Approx(10));
}

TEST_CASE("zooming out or A shows a whole drive with its one spike") {
  PlotRig plot{{wire<double>("in1")}};
  for (int i = 0; i <= 468'000; ++i) plot.send(0, i == 4000 ? 50.0 : 1.0, i * 5ms);
  plot.picture();
  CHECK(plot.view.frame().values.high < 2);
  if (GENERATE(true, false)) {
    for (int i = 0; i < 5; ++i) plot.wheel({300, 150}, -5);
  } else {
    plot.press(Qt::Key_A);
  }
  const PlotFrame& frame = plot.view.frame();
  CHECK(frame.times.low == 0);
  CHECK(frame.times.high == 2340);
  CHECK(has_color_near(plot.picture(), frame.place_of({20, 49}), theme().series[0]));
  CHECK(plot.view.reading_at(0, frame.x_of(20))->value == 50);
}

TEST_CASE("Ctrl and the wheel zoom a plot's values, and y_range fixes them") {
  PlotRig plot{{wire<double>("in1")}, {{"y_range", Reals{0, 130}}}};
  send_ramp(plot);
  CHECK(plot.view.frame().values.high == 130);
  plot.wheel({300, 150}, 1, Qt::ControlModifier);
  CHECK(plot.view.frame().values.length() == Approx(100));
  CHECK(plot.view.following());
  plot.press(Qt::Key_Home);
  CHECK(plot.view.frame().values.length() == 130);
}

TEST_CASE("a click on the legend hides a curve and the axis fits the rest") {
  PlotRig plot{{wire<double>("in1", "a.out"), wire<Speed>("in2", "car.speed")}};
  for (int i = 0; i < 10; ++i) {
    plot.send(0, 1.0 * i, i * 1s);
    plot.send(1, Speed{.speed = 100.0 * i}, i * 1s);
  }
  CHECK(legend_of(plot.view) == Texts{"a", "car.speed: speed (m/s)"});
  const QImage both = plot.picture();
  CHECK(count_color(both, plot.view.frame().area, theme().series[1]) > 100);
  plot.click_legend(1);
  CHECK(count_color(plot.picture(), plot.view.frame().area, theme().series[1]) == 0);
  CHECK(plot.view.frame().values.high <= 10);
  plot.click_legend(1);
  CHECK(plot.view.frame().values.high >= 900);
}

TEST_CASE("a curve keeps its label when an input before it has no wire") {
  const PlotRig plot{{wire<double>("in2")}, {{"labels", Texts{"Fused", "Raw"}}}};
  CHECK(legend_of(plot.view) == Texts{"Raw"});
}

TEST_CASE("NaN and infinity are gaps, and a lone value between them is a dot") {
  PlotRig plot{{wire<double>("in1")}};
  int second = 0;
  for (const double value : {1.0, 1.0, 1.0, unknown, 1.0, inf, 1.0, 1.0}) {
    plot.send(0, value, second++ * 1s);
  }
  const QImage picture = plot.picture();
  const auto drawn = [&](double time) {
    return has_color_near(picture, plot.view.frame().place_of({time, 1}), theme().series[0]);
  };
  for (const double time : {0.5, 1.5, 4.0, 6.5}) CHECK(drawn(time));
  for (const double time : {2.5, 3.5, 4.5, 5.5}) CHECK_FALSE(drawn(time));
}

TEST_CASE("a late sample is drawn at its time and a stray stamp does not hold the plot") {
  PlotRig plot{{wire<double>("in1")}};
  plot.send(0, 0.0, 0s);
  plot.send(0, 0.0, 1'000'000s);
  send_ramp(plot);
  plot.send(0, 80.0, 55'005ms);
  const QImage picture = plot.picture();
  CHECK(plot.view.frame().times.high == Approx(60));
  CHECK(has_color_near(picture, plot.view.frame().place_of({55, 78}), theme().series[0]));
}

TEST_CASE("a plot keeps finite axes for any values, times and size") {
  const double value = GENERATE(0.0, 5e-324, 1e-200, 1e15, 1.7e308, inf, unknown);
  PlotRig plot{{wire<double>("in1")}, {{"window", GENERATE(0ns, 1ns, forever)}}};
  for (const Time time : {forever, no_time + 1ns, no_time, Time{}}) {
    plot.send(0, value, time);
    plot.send(0, time == Time{} ? -value : value, time);
    for (const QSize size : {QSize{1, 1}, QSize{200, 120}}) {
      plot.view.resize(size);
      plot.hover({120, 60});
      plot.wheel({100, 60}, 20);
      plot.wheel({100, 60}, -20, Qt::ControlModifier);
      CHECK(plot.view.frame().times.is_proper());
      CHECK(plot.view.frame().values.is_proper());
    }
    plot.double_click();
  }
}

TEST_CASE("a probe's plot changes fields while it runs and keeps the curves that stay") {
  PlotRig plot{{wire<PointCloud>("in")}, {{"fields", Texts{"points.1.x"}}}};
  plot.send(0, PointCloud{}, {{1, 2}, {3, 4}}, 1s);
  plot.set("fields", Texts{"points.1.y", "points.1.x"});
  plot.send(0, PointCloud{}, {{1, 2}, {5, 6}}, 2s);
  plot.send(0, PointCloud{}, {{1, 2}}, 3s);
  plot.picture();
  const auto value = [&](std::size_t curve, double time) {
    return plot.view.reading_at(curve, plot.view.frame().x_of(time))->value;
  };
  CHECK(value(1, 1) == 3);
  CHECK(value(0, 2) == 6);
  CHECK(std::isnan(value(0, 3)));

  plot.set("fields", Texts{"nonsense"});
  CHECK(count_color(plot.picture(), plot.view.rect(), theme().error) > 20);
}

TEST_CASE("a seek or a new run clears a plot, and the old run cannot write to it") {
  PlotRig plot{{wire<double>("in1")}};
  const QImage empty = plot.picture();
  send_ramp(plot);
  CHECK(plot.picture() != empty);
  plot.taps[0]->reset();
  CHECK(plot.picture() == empty);
  send_ramp(plot);
  CHECK(plot.view.begin_run().size() == 1);
  send_ramp(plot);
  CHECK(plot.view.bytes_used() == 0);
}

TEST_CASE("a hidden plot paints nothing and has it all when it is shown") {
  PaintCounter counter;
  PlotRig plot{{wire<double>("in1")}};
  plot.view.hide();
  plot.view.installEventFilter(&counter);
  for (int i = 0; i <= 20; ++i) {
    plot.send(0, 1.0 * i, i * 1s);
    plot.view.refresh();
    QApplication::processEvents();
  }
  CHECK(counter.paints == 0);
  plot.view.show();
  REQUIRE(QTest::qWaitFor([&] { return counter.paints > 0; }, 60'000));
  CHECK(plot.view.frame().values.high == 20);
}

TEST_CASE("a plot takes every sample from another thread while it is painted and configured") {
  PlotRig plot{{wire<double>("in1")}, {{"window", 0ns}}};
  std::jthread feeder{[&] {
    for (int i = 0; i <= 300'000; ++i) plot.send(0, 1.0 * i, i * 10us);
  }};
  for (int i = 0; i < 10; ++i) {
    plot.set("labels", Texts{std::to_string(i)});
    plot.picture();
  }
  feeder.join();
  plot.picture();
  CHECK(plot.view.frame().times.length() == 3);
  CHECK(plot.view.frame().values.high == 300'000);
}

}  // namespace test
