// A thread feeds a plot that is on show, as a run does, while the GUI thread refreshes it 30 times
// a second, as the studio does.
//
//   bench_plot [SAMPLES_A_SECOND [SECONDS]]
//
// With no display it paints offscreen. QT_SCALE_FACTOR=2 gives it a high-DPI screen.
#include <QApplication>
#include <QTimer>
#include <cstdio>
#include <fstream>
#include <numeric>
#include <random>
#include <thread>

#include <unistd.h>

#include "studio/look/theme.hpp"
#include "studio/views/plot_view.hpp"

namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) { return tactus::to_seconds(Clock::now() - start); }

double resident_mib() {
  std::ifstream status{"/proc/self/statm"};
  double pages = 0;
  status >> pages >> pages;
  return pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / (1 << 20);
}

double quantile(std::vector<double> values, double fraction) {
  std::ranges::sort(values);
  return values.at(static_cast<std::size_t>(fraction * static_cast<double>(values.size() - 1)));
}

struct TimedPlot : tactus::studio::PlotView {
  std::vector<double> paints;

  bool event(QEvent* event) override {
    const auto start = Clock::now();
    const bool handled = PlotView::event(event);
    if (event->type() == QEvent::Paint) paints.push_back(seconds_since(start));
    return handled;
  }
};

/// Sends a noisy sine in bursts a millisecond apart. Returns how long each took in `observe`.
std::vector<double> feed(tactus::engine::Tap& tap, std::int64_t burst, std::int64_t bursts) {
  std::mt19937 random{1};
  std::normal_distribution<double> noise{0, 0.2};
  std::vector<double> values(burst);
  std::vector<double> costs(bursts);
  const auto start = Clock::now();
  for (std::int64_t n = 0; n < bursts; ++n) {
    for (double& value : values) value = std::sin(static_cast<double>(n) * 2e-3) + noise(random);
    std::this_thread::sleep_until(start + n * 1ms);
    const auto before = Clock::now();
    for (std::int64_t i = 0; i < burst; ++i) {
      const TactusTime time = n * 1'000'000 + i * 1'000'000 / burst;
      tap.observe({time, time, 0, &values[i], nullptr, 0});
    }
    costs[n] = seconds_since(before);
  }
  return costs;
}

}  // namespace

int main(int argc, char** argv) {
  const std::int64_t burst = (argc > 1 ? std::atoll(argv[1]) : 100'000) / 1000;
  const std::int64_t seconds = argc > 2 ? std::atoll(argv[2]) : 20;
  if (burst < 1 || seconds < 1) {
    std::fputs("usage: bench_plot [SAMPLES_A_SECOND [SECONDS]], at least 1000 and 1\n", stderr);
    return 2;
  }
  if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY")) {
    qputenv("QT_QPA_PLATFORM", "offscreen");
  }
  QApplication application{argc, argv};
  tactus::studio::set_theme(false);

  TimedPlot plot;
  plot.configure({.inputs = {{"in1", "signal.out", tactus::type_of<double>()}}});
  const auto tap = plot.begin_run().front();
  plot.resize(1200, 400);
  plot.show();

  QTimer refresher;
  refresher.setTimerType(Qt::PreciseTimer);
  QObject::connect(&refresher, &QTimer::timeout, &plot, [&] { plot.refresh(); });
  refresher.start(33ms);
  double early = 0;
  QTimer::singleShot(seconds * 250ms, &plot, [&] { early = resident_mib(); });

  std::vector<double> costs;
  const auto start = Clock::now();
  std::thread feeder{[&] {
    costs = feed(*tap, burst, seconds * 1000);
    QMetaObject::invokeMethod(&application, &QApplication::quit, Qt::QueuedConnection);
  }};
  QApplication::exec();
  feeder.join();

  const double took = seconds_since(start);
  const double late = resident_mib();
  const auto samples = static_cast<double>(burst * seconds * 1000);
  std::printf("fed      %.0f samples a second for %.1f s\n", samples / took, took);
  std::printf("frames   %.1f a second\n", static_cast<double>(plot.paints.size()) / took);
  std::printf("paint    %.2f ms median, %.2f ms at the 99th percentile\n",
              quantile(plot.paints, 0.5) * 1e3, quantile(plot.paints, 0.99) * 1e3);
  std::printf("observe  %.0f ns mean; a burst of %lld takes %.0f us at the 99th percentile\n",
              std::reduce(costs.begin(), costs.end()) / samples * 1e9,
              static_cast<long long>(burst), quantile(costs, 0.99) * 1e6);
  std::printf("memory   %.1f MiB after a quarter of the time, %.1f MiB at the end: ratio %.3f\n",
              early, late, late / early);
}
