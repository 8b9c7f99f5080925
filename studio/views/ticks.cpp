#include "ticks.hpp"

namespace tactus::studio {
namespace {

constexpr double minute = 60;
constexpr double hour = 3600;

double reach_of(Range range) { return std::max(std::abs(range.low), std::abs(range.high)); }

QString typeset(double value, char format, int precision) {
  if (std::isnan(value)) return "–";
  QString text = std::isinf(value) ? "∞" : QString::number(std::abs(value), format, precision);
  const bool rounds_to_zero = std::isfinite(value) && text.toDouble() == 0;
  text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-").replace('-', u'−');
  return value < 0 && !rounds_to_zero ? u'−' + text : text;
}

}  // namespace

double round_step(double least) {
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= least * (1 - 1e-9)) return factor * decade;
  }
  return 10 * decade;
}

double round_time_step(double least) {
  if (least <= 10) return round_step(least);
  for (const double step : {15, 30, 60, 120, 300, 600, 900, 1800}) {
    if (step >= least) return step;
  }
  return round_step(std::max(least / hour, 1.0)) * hour;
}

std::vector<double> multiples_in(Range range, double step) {
  constexpr double slack = 1e-6;
  const double first = std::ceil(range.low / step - slack);
  const double count = std::floor(range.high / step + slack) - first + 1;
  std::vector<double> values;
  if (!(count <= 1000 && std::abs(first) < 1e15)) return values;
  for (int i = 0; i < count; ++i) values.push_back((first + i) * step);
  return values;
}

std::vector<Tick> value_ticks(Range range, double step) {
  const double reach = reach_of(range);
  const bool plain = reach < 1e7 && reach >= 1e-4;
  const int digits = decimals_for(step / std::pow(10.0, std::floor(std::log10(reach))));
  std::vector<Tick> ticks;
  for (const double value : multiples_in(range, step)) {
    ticks.push_back({value, plain        ? fixed_text(value, decimals_for(step))
                            : value == 0 ? "0"
                                         : typeset(value, 'e', digits)});
  }
  return ticks;
}

std::vector<Tick> time_ticks(Range range, double step) {
  const double reach = reach_of(range);
  const auto label = [&](double time) -> QString {
    if (step >= hour) return fixed_text(time / hour, 0) + " h";
    if (step >= minute && reach < 3 * hour) return fixed_text(time / minute, 0) + " min";
    if (reach < 0.5) return fixed_text(time * 1e3, decimals_for(step * 1e3)) + " ms";
    return clock_text(time, decimals_for(step), reach);
  };
  std::vector<Tick> ticks;
  for (const double time : multiples_in(range, step)) ticks.push_back({time, label(time)});
  return ticks;
}

int decimals_for(double step) {
  const double decimals = std::ceil(-std::log10(step) - 1e-6);
  return decimals > 0 ? static_cast<int>(std::min(decimals, 15.0)) : 0;
}

QString fixed_text(double value, int decimals) {
  return typeset(value, std::abs(value) < 1e12 ? 'f' : 'e', decimals);
}

QString significant_text(double value, int digits) { return typeset(value, 'g', digits); }

QString clock_text(double seconds, int decimals, double reach) {
  if (reach < 5 * minute) return fixed_text(seconds, decimals) + " s";
  const double scale = std::pow(10.0, decimals);
  const double time = std::round(std::abs(seconds) * scale) / scale;
  const auto padded = [](double value, int places) {
    return QString::number(value, 'f', places).rightJustified(places > 0 ? places + 3 : 2, '0');
  };
  const double minutes = std::floor(time / minute);
  const QString lead = reach < hour ? fixed_text(minutes, 0)
                                    : fixed_text(std::floor(time / hour), 0) + ':' +
                                          padded(std::fmod(minutes, 60), 0);
  return (seconds < 0 ? "−" : "") + lead + ':' + padded(std::fmod(time, minute), decimals);
}

QString with_unit(const QString& number, const QString& unit) {
  return unit.isEmpty() ? number : number + ' ' + unit;
}

QString unit_text(const std::string& unit) {
  return QString::fromStdString(unit).replace("^2", "²").replace("^3", "³").replace("^4", "⁴");
}

}  // namespace tactus::studio
