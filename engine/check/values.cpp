#include "engine/check/values.hpp"

#include <fmt/format.h>

#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>
#include <tactus/text/time.hpp>
#include <tactus/text/units.hpp>

namespace tactus::engine {
namespace {

std::string with_unit(double number, const PropertySpec& property) {
  if (std::holds_alternative<Duration>(property.initial)) {
    return text::format_duration(from_seconds(number));
  }
  const std::string& unit = property.options.unit;
  return unit.empty() ? fmt::to_string(number) : fmt::format("{} {}", number, unit);
}

/// Reads a setting as each kind of value; the argument of `operator()` only picks the kind.
class Parser {
public:
  Parser(const PropertySpec& property, const Setting& setting)
      : property_(property), setting_(setting) {}

  Value operator()(bool /*kind*/) const {
    if (const auto value = text::parse_bool(scalar())) return *value;
    throw Error("must be true or false, not " + text::quoted(scalar()));
  }

  Value operator()(std::int64_t /*kind*/) const {
    std::optional<std::int64_t> value = text::parse_integer(scalar());
    if (!value && !property_.options.unit.empty()) {
      value = text::parse_integer(
          fmt::to_string(text::parse_quantity(scalar(), property_.options.unit)));
    }
    if (!value) throw Error("must be a whole number, not " + text::quoted(scalar()));
    require_in_range(static_cast<double>(*value), scalar());
    return *value;
  }

  Value operator()(double /*kind*/) const { return real(scalar()); }

  Value operator()(Duration /*kind*/) const {
    const Duration value = text::parse_duration(scalar());
    require_in_range(to_seconds(value), scalar());
    return value;
  }

  Value operator()(const std::string& /*kind*/) const { return word(scalar()); }

  Value operator()(const std::vector<double>& /*kind*/) const {
    std::vector<double> values;
    for (const std::string& item : list()) values.push_back(real(item));
    return values;
  }

  Value operator()(const std::vector<std::string>& /*kind*/) const {
    std::vector<std::string> values;
    for (const std::string& item : list()) values.push_back(word(item));
    return values;
  }

  Value operator()(const Mapping& /*kind*/) const {
    if (const auto* mapping = std::get_if<Mapping>(&setting_.value)) return *mapping;
    if (is_blank()) return Mapping{};
    throw Error("must be a mapping, such as {key: value}");
  }

private:
  bool is_blank() const {
    const auto* written = std::get_if<std::string>(&setting_.value);
    return written != nullptr && written->empty();
  }

  const std::string& scalar() const {
    if (const auto* written = std::get_if<std::string>(&setting_.value)) return *written;
    throw Error(fmt::format("must be a single {}, not a list or mapping", kind_text(property_)));
  }

  /// One value stands for a list of one.
  std::vector<std::string> list() const {
    if (const auto* items = std::get_if<std::vector<std::string>>(&setting_.value)) return *items;
    if (std::holds_alternative<Mapping>(setting_.value))
      throw Error("must be a list, such as [a, b]");
    return is_blank() ? std::vector<std::string>{} : std::vector{scalar()};
  }

  double real(const std::string& written) const {
    const double value = text::parse_quantity(written, property_.options.unit);
    // NaN means "unknown", which makes sense only where that is the default.
    const auto* initial = std::get_if<double>(&property_.initial);
    if (!std::isfinite(value) && initial != nullptr && std::isfinite(*initial)) {
      throw Error("must be a finite number, not " + text::quoted(written));
    }
    require_in_range(value, written);
    return value;
  }

  std::string word(const std::string& written) const {
    if (written.find('\0') != std::string::npos) throw Error("cannot hold a NUL character");
    if (property_.input_path || property_.output_path) return path(written);
    const std::vector<std::string>& choices = property_.options.choices;
    if (choices.empty()) return written;
    for (const std::string& choice : choices) {
      if (text::lower(choice) == text::lower(text::trim(written))) return choice;
    }
    throw Error(fmt::format("{} is not one of {}{}", text::quoted(written),
                            fmt::join(choices, ", "), text::did_you_mean(written, choices)));
  }

  std::string path(const std::string& written) const {
    if (written.empty() && property_.options.required) throw Error("must name a file");
    if (written.empty() || written == "-") return written;
    if (const char* home = std::getenv("HOME"); home != nullptr && written.starts_with("~/")) {
      return home + written.substr(1);
    }
    return property_.input_path ? (setting_.base / written).string() : written;
  }

  void require_in_range(double value, const std::string& written) const {
    if (value < property_.options.min || value > property_.options.max) {
      throw Error(fmt::format("must be {}, not {}", range_text(property_), text::quoted(written)));
    }
  }

  const PropertySpec& property_;
  const Setting& setting_;
};

}  // namespace

Value parse_value(const PropertySpec& property, const Setting& setting) {
  return std::visit(Parser{property, setting}, property.initial);
}

std::string format_value(const PropertySpec& property, const Value& value, Precision precision) {
  const auto format = [&]<class T>(const T& held) -> std::string {
    if constexpr (std::is_same_v<T, Duration>) {
      if (precision == Precision::exact) return text::format_seconds(held) + " s";
      return held == forever ? "never" : text::format_duration(held);
    } else if constexpr (std::is_same_v<T, double>) {
      return std::isnan(held) && precision == Precision::for_people ? "unknown"
                                                                    : with_unit(held, property);
    } else if constexpr (std::is_same_v<T, Mapping>) {
      std::vector<std::string> pairs;
      pairs.reserve(held.size());
      for (const auto& [key, item] : held) pairs.push_back(fmt::format("{}: {}", key, item));
      return fmt::format("{{{}}}", fmt::join(pairs, ", "));
    } else if constexpr (std::is_same_v<T, std::string> || std::is_integral_v<T>) {
      return fmt::format("{}", held);
    } else {
      return fmt::format("[{}]", fmt::join(held, ", "));
    }
  };
  return std::visit(format, value);
}

std::string kind_text(const PropertySpec& property) {
  constexpr std::array kinds{"bool", "integer",         "number",        "duration",
                             "text", "list of numbers", "list of texts", "mapping"};
  if (property.input_path) return "input path";
  if (property.output_path) return "output path";
  if (!property.options.choices.empty() && std::holds_alternative<std::string>(property.initial)) {
    return "choice";
  }
  return kinds.at(property.initial.index());
}

std::string range_text(const PropertySpec& property) {
  const double min = property.options.min;
  const double max = property.options.max;
  if (std::isinf(min) && std::isinf(max)) return {};
  if (std::isinf(max)) return "at least " + with_unit(min, property);
  if (std::isinf(min)) return "at most " + with_unit(max, property);
  return fmt::format("from {} to {}", with_unit(min, property), with_unit(max, property));
}

}  // namespace tactus::engine
