#include "display.hpp"

namespace tactus::display {

void Display::add_inputs(Inputs<Any>& ports, const std::string& stem, int count,
                         const std::string& help, InputOptions options) {
  options.optional = true;
  for (int number = 1; number <= count; ++number) {
    ports.emplace_back(this, stem + std::to_string(number), help, options);
  }
}

std::vector<Source> Display::wired(const Inputs<Any>& ports) const {
  std::vector<Source> sources;
  for (const Input<Any>& port : ports) {
    if (port.wired()) sources.push_back({port.name(), port.type()});
  }
  if (sources.empty()) warn("has no wire to an input, so it shows nothing");
  return sources;
}

void Display::check_length(const Property<Words>& list, std::size_t count) const {
  if (list->size() <= count) return;
  warn("'" + list.name() + "' has " + std::to_string(list->size()) + " entries, and room for " +
       std::to_string(count));
}

InputOptions every_sample(Words accepts) { return {.accepts = std::move(accepts), .deep = true}; }

InputOptions latest_sample(Words accepts) {
  return {.accepts = std::move(accepts), .reader = Reader::last_or_next};
}

void check_interval(const Property<std::vector<double>>& interval) {
  const std::vector<double>& ends = *interval;
  if (ends.empty()) return;
  if (ends.size() != 2 || !std::isfinite(ends[1] - ends[0]) || ends[0] >= ends[1]) {
    interval.reject("must be [low, high], with low below high");
  }
}

void check_scale(const Property<double>& min, const Property<double>& max) {
  if (!std::isfinite(*min)) min.reject("must be a finite number");
  if (!std::isfinite(*max - *min) || *max <= *min) max.reject("must be finite and above 'min'");
}

}  // namespace tactus::display
