#include "engine/diagram/options.hpp"

#include <array>
#include <cmath>
#include <functional>

#include <fmt/core.h>

#include <tactus/text/error.hpp>
#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/time.hpp>
#include <tactus/text/units.hpp>

#include "engine/diagram/limits.hpp"
#include "engine/diagram/syntax.hpp"

namespace tactus::engine {
namespace {

constexpr int last_cpu = 1023;
constexpr std::uint32_t most_subsampling = 1'000'000'000;
constexpr double largest_sample = 0x1p40;

constexpr std::array readers{Reader::fifo, Reader::last_or_next, Reader::wait_for_next,
                             Reader::sampling, Reader::never_skipping};
constexpr std::array on_errors{OnError::stop, OnError::restart, OnError::disable};
constexpr std::array compressions{Compression::none, Compression::lz4, Compression::zstd};

[[noreturn]] void refuse(std::string_view value, std::string_view expected) {
  throw text::Error(fmt::format("{} is not {}", text::quoted(value), expected));
}

template <class Integer>
Integer whole(std::string_view value, Integer least, Integer most) {
  const auto number = text::parse_integer(value);
  if (!number || *number < least || *number > most) {
    refuse(value, fmt::format("a whole number from {} to {}", least, most));
  }
  return static_cast<Integer>(*number);
}

bool truth(std::string_view value) {
  const auto parsed = text::parse_bool(value);
  if (!parsed) refuse(value, "true or false");
  return *parsed;
}

template <class Enum, std::size_t Count>
Enum choice(std::string_view value, const std::array<Enum, Count>& choices) {
  Words words;
  for (const Enum each : choices) words.emplace_back(name_of(each));
  const auto index = find_word(value, words);
  if (!index) refuse(value, "one of the choices" + offer(value, words));
  return choices[*index];
}

Duration positive_duration(std::string_view value) {
  const Duration duration = text::parse_duration(value);
  if (duration <= Duration::zero()) refuse(value, "a time above 0");
  return duration;
}

double rate(std::string_view value) {
  const double hertz = text::parse_quantity(value, "Hz");
  if (!std::isfinite(hertz) || hertz < 0) refuse(value, "a rate of 0 Hz or more");
  return hertz;
}

std::uint64_t sample_size(std::string_view value) {
  const double bytes = text::parse_quantity(value, "B");
  if (!std::isfinite(bytes) || bytes < 1 || bytes > largest_sample) {
    refuse(value, "a size from 1 B to 1024 GiB");
  }
  return std::llround(bytes);
}

std::string name(std::string_view value) {
  if (const std::string fault = name_fault(value); !fault.empty()) throw text::Error(fault);
  return std::string{value};
}

/// Hands the option's text to `use`, and reports what that throws.
void with_text(const Setting& option, Diagnostics& faults,
               const std::function<void(std::string_view)>& use) {
  const auto value = read_text(option, faults);
  if (!value || value->empty()) return;
  try {
    use(*value);
  } catch (const text::Error& error) {
    faults.error(option.value_at, fmt::format("{}: {}", option.name, error.what()));
  }
}

}  // namespace

void apply_option(const Setting& option, const std::string& prefix, Conditions& conditions,
                  Diagnostics& faults) {
  with_text(option, faults, [&](std::string_view value) {
    const std::string& key = option.name;
    Scheduling& scheduling = conditions.scheduling;
    if (key == "enabled") conditions.enabled = truth(value);
    if (key == "priority") scheduling.priority = whole(value, 1, 99);
    if (key == "cpu") scheduling.cpu = whole(value, 0, last_cpu);
    if (key == "deadline") scheduling.deadline = positive_duration(value);
    if (key == "on_error") scheduling.on_error = choice(value, on_errors);
    if (key == "thread") scheduling.thread = prefix + name(value);
    if (key == "host") scheduling.host = value;
  });
}

void apply_option(const Setting& option, StreamSettings& stream, Diagnostics& faults) {
  with_text(option, faults, [&](std::string_view value) {
    const std::string& key = option.name;
    if (key == "buffer") stream.buffer = whole(value, 1U, limits::buffer);
    if (key == "subsampling") stream.subsampling = whole(value, 1U, most_subsampling);
    if (key == "rate") stream.rate = rate(value);
    if (key == "sample_size") stream.sample_size = sample_size(value);
    if (key == "freshness") stream.freshness = positive_duration(value);
    if (key == "cached") stream.cached = truth(value);
    if (key == "compression") stream.compression = choice(value, compressions);
    if (key == "encrypted") stream.encrypted = truth(value);
  });
}

void apply_option(const Setting& option, FlatWire& wire, Diagnostics& faults) {
  with_text(option, faults, [&](std::string_view value) {
    const std::string& key = option.name;
    if (key == "reader") wire.reader = choice(value, readers);
    if (key == "subsampling") wire.subsampling = whole(value, 1U, most_subsampling);
    if (key == "buffer") wire.buffer = whole(value, 1U, limits::buffer);
    if (key == "feedback") wire.feedback = truth(value);
  });
}

std::optional<std::uint64_t> read_seed(const Setting& option, Diagnostics& faults) {
  std::optional<std::uint64_t> seed;
  with_text(option, faults, [&](std::string_view value) {
    seed = text::parse_unsigned(value);
    if (!seed) refuse(value, "a whole number of 0 or more");
  });
  return seed;
}

std::optional<std::string> read_text(const Setting& option, Diagnostics& faults) {
  if (const auto* value = std::get_if<std::string>(&option.value)) {
    return std::string{text::trim(*value)};
  }
  faults.error(option.value_at, option.name + ": expected one value, not a list or mapping");
  return std::nullopt;
}

std::vector<std::string> read_list(const Setting& option, Diagnostics& faults) {
  std::vector<std::string> items;
  if (const auto* list = std::get_if<std::vector<std::string>>(&option.value)) {
    items = *list;
  } else if (const auto* value = std::get_if<std::string>(&option.value)) {
    items = {*value};
  } else {
    faults.error(option.value_at, option.name + ": expected a list, not a mapping");
  }
  std::erase(items, "");
  return items;
}

}  // namespace tactus::engine
