#include <tactus/text/strings.hpp>

#include "components.hpp"
#include "field_path.hpp"

namespace tactus::core {
namespace {

struct Gain : Component {
  Input<double> in{this, "in", "The signal to scale"};
  Output<double> out{this, "out", "in * gain"};
  Property<double> gain{this, "gain", 1.0, "Factor applied to each sample"};

  void process() override { out.write(*in * gain); }
};

enum class Operation { add, subtract, multiply, divide, min, max, power, modulo, hypot, atan2 };

double calculate(Operation operation, double a, double b) {
  if (std::isnan(a) || std::isnan(b)) return unknown;  // min, max, pow and hypot can hide a NaN.
  switch (operation) {
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::divide: return a / b;
    case Operation::min: return std::min(a, b);
    case Operation::max: return std::max(a, b);
    case Operation::power: return std::pow(a, b);
    case Operation::hypot: return std::hypot(a, b);
    case Operation::atan2: return std::atan2(a, b);
    case Operation::modulo: break;
  }
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

class Arithmetic : public Component {
public:
  enum class When { synchronized, any, a };

  Input<double> a{this, "a", "The left operand"};
  Input<double> b{this, "b", "The right operand; see 'constant'", {.optional = true}};
  Output<double> out{this, "out", "The result. NaN if an operand is NaN, or if b has gone stale"};

  Choice<Operation> operation{
      this,
      "operation",
      {"add", "subtract", "multiply", "divide", "min", "max", "power", "modulo", "hypot", "atan2"},
      "What to do with a and b, in that order. The result of modulo has the sign of b"};
  Property<double> constant{this, "constant", 0,
                            "Stands in for b while b is unwired or has had no sample yet"};
  Choice<When> when{this,
                    "trigger",
                    {"synchronized", "any", "a"},
                    "When to calculate: for each pair whose timestamps match, for each sample of "
                    "either input, or for each sample of a with the newest b. To close a feedback "
                    "loop, wire it to b and choose a",
                    {.fixed = true}};
  Property<Duration> tolerance{
      this, "tolerance", {}, "How far apart the timestamps of a pair may be", {.min = 0}};

  Counter without_a{this, "without_a", "Samples of b that gave no result because a had no value"};

  Trigger trigger() const override {
    if (when == When::synchronized) return Trigger::synchronized(tolerance);
    return when == When::any ? Trigger::any() : Trigger::triggered_by(a);
  }

  void process() override {
    if (b) had_b_ = true;
    if (a) {
      out.write(calculate(operation, *a, right_operand()));
    } else {
      ++without_a;
    }
  }

  void reset() override { had_b_ = false; }

private:
  double right_operand() const {
    if (b) return *b;
    return had_b_ ? unknown : *constant;
  }

  bool had_b_ = false;
};

class FieldPicker : public Component {
public:
  Input<Any> in{this, "in", "Samples of any type"};
  Output<double> out{this, "out", "The field's value. A bool is 0 or 1, and a time is in seconds"};
  Property<std::string> field{this,
                              "field",
                              {},
                              "A dotted path such as speed, accel.x, values.3 or points.0.x. Not "
                              "needed for a type that has only one value"};
  Counter missing{this, "missing", "Samples that had too few elements, and so gave NaN"};

  void resolve() override { choose(); }
  void changed(const PropertyBase& /*property*/) override { choose(); }

  void process() override {
    const void* start = path_.start_in(in.abi());
    if (start == nullptr) ++missing;
    out.write(start != nullptr ? to_number(leaf_, start) : unknown);
  }

private:
  void choose() {
    FieldPath path = field->empty() ? only_field() : find_field(*in.type(), field, field.name());
    const std::string name = text::quoted(path.field.name);
    if (path.field.kind == Kind::character) field.reject("names " + name + ", which is text");
    if (!path.is_single()) {
      field.reject("names " + name + ", which holds several values; pick one, such as " +
                   text::quoted(first_value_of(path)));
    }
    leaf_ = path.leaf();
    path_ = std::move(path);
  }

  FieldPath only_field() const {
    const std::vector<FieldPath> fields = all_fields(*in.type());
    if (fields.empty()) throw Error(in.type()->name() + " has no fields to pick from");
    if (fields.size() > 1 || !fields.front().is_single()) {
      field.reject("must name a value of " + in.type()->name() + ", such as " +
                   text::quoted(first_value_of(fields.front())));
    }
    return fields.front();
  }

  FieldPath path_;
  Leaf leaf_;
};

}  // namespace

PackageEntry gain_component() { return component<Gain>("gain", "Scales a signal"); }

PackageEntry arithmetic_component() {
  return component<Arithmetic>("arithmetic", "Combines two signals, or a signal and a constant");
}

PackageEntry field_component() {
  return component<FieldPicker>(
      "field", "Picks one number out of a sample of any type: set 'field', as in accel.x");
}

}  // namespace tactus::core
