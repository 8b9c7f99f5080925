#pragma once

#include <limits>
#include <variant>

#include <tactus/abi.h>
#include <tactus/detail/c_text.hpp>
#include <tactus/error.hpp>
#include <tactus/time.hpp>

namespace tactus {

/// Pairs of texts, in the order in which they were written.
using Mapping = std::vector<std::pair<std::string, std::string>>;

/// What a property holds. The order is that of the ABI's value kinds.
using Value = std::variant<bool, std::int64_t, double, Duration, std::string, std::vector<double>,
                           std::vector<std::string>, Mapping>;

struct PropertyOptions {
  /// With "m/s", a diagram may also say `36 km/h`; the component always gets this unit.
  std::string unit{};
  double min = -std::numeric_limits<double>::infinity();  ///< In seconds, for a duration.
  double max = std::numeric_limits<double>::infinity();
  bool fixed = false;     ///< Cannot change while running. Set it if ports depend on the value.
  bool required = false;  ///< The diagram must set it.
  std::vector<std::string> choices{};
};

namespace detail {

/// Shows a value to the other side of the ABI, for as long as both live.
class AbiValue {
public:
  explicit AbiValue(const Value& value) {
    abi_.size = sizeof abi_;
    abi_.kind = static_cast<std::uint32_t>(value.index()) + TACTUS_VALUE_BOOL;
    std::visit([this](const auto& held) { fill(held); }, value);
    if (!texts_.empty()) {
      abi_.texts = texts_.data();
      abi_.count = texts_.size();
    }
  }
  explicit AbiValue(Value&&) = delete;
  AbiValue(const AbiValue&) = delete;
  AbiValue& operator=(const AbiValue&) = delete;

  const TactusValue* get() const { return &abi_; }

private:
  void fill(bool value) { abi_.integer = value ? 1 : 0; }
  void fill(std::int64_t value) { abi_.integer = value; }
  void fill(double value) { abi_.real = value; }
  void fill(Duration value) { abi_.integer = value.count(); }
  void fill(const std::string& value) { texts_.push_back(value.c_str()); }
  void fill(const std::vector<std::string>& values) { texts_ = to_c(values); }
  void fill(const std::vector<double>& values) {
    abi_.reals = values.data();
    abi_.count = values.size();
  }
  void fill(const Mapping& mapping) {
    for (const auto& [key, value] : mapping) {
      fill(key);
      fill(value);
    }
  }

  TactusValue abi_{};
  std::vector<const char*> texts_;
};

inline Value value_from_abi(const TactusValue* theirs) {
  const TactusValue value = widened(theirs);
  switch (value.kind) {
    case TACTUS_VALUE_BOOL: return value.integer != 0;
    case TACTUS_VALUE_INTEGER: return value.integer;
    case TACTUS_VALUE_REAL: return value.real;
    case TACTUS_VALUE_DURATION: return Duration{value.integer};
    case TACTUS_VALUE_TEXT: return from_c(value.count != 0 ? value.texts[0] : nullptr);
    case TACTUS_VALUE_REALS: return std::vector<double>(value.reals, value.reals + value.count);
    case TACTUS_VALUE_TEXTS: return from_c(value.texts, value.count);
    case TACTUS_VALUE_MAPPING: {
      Mapping mapping;
      for (std::uint64_t i = 0; i + 1 < value.count; i += 2) {
        mapping.emplace_back(from_c(value.texts[i]), from_c(value.texts[i + 1]));
      }
      return mapping;
    }
    default: throw Error("a property is of a kind that this version does not know");
  }
}

}  // namespace detail
}  // namespace tactus
