#include <tactus/reflect.hpp>

#include "components.hpp"

namespace tactus::core {
namespace {

constexpr int max_inputs = 256;

/// What components with the inputs `in1` to `inN` have in common.
class ManyInputs : public Component {
public:
  Inputs<Any> ins;
  Property<int> inputs{this,
                       "inputs",
                       2,
                       "How many inputs there are: in1, in2 and so on",
                       {.min = 1, .max = max_inputs, .fixed = true}};

protected:
  /// Adds inputs that share one type with `out`, and of which any may be left unwired.
  void add_inputs_for(OutputPort& out, InputOptions options = {}) {
    options.optional = true;
    for (int number = 1; number <= inputs; ++number) {
      ins.emplace_back(this, "in" + std::to_string(number), "Any type, the same on all", options);
      options.like = &ins.front();
    }
    out.options().like = &ins.front();
  }

  void require_a_wire() const {
    if (std::ranges::none_of(ins, &InputPort::wired)) throw Error("needs a wire to an input");
  }
};

struct Merge : ManyInputs {
  Output<Any> out{this, "out", "Every sample of every input, in order of issue"};

  void configure() override { add_inputs_for(out, {.merged = true}); }
  void resolve() override { require_a_wire(); }

  void process() override {
    for (const Input<Any>& in : ins) {
      if (in.arrived()) out.forward(in);
    }
  }
};

class Select : public ManyInputs {
public:
  Input<Any> selector{this,
                      "selector",
                      "Each sample overrides 'selected'. It is rounded, and true counts as 1",
                      {.optional = true, .accepts = {"number", "bool"}}};
  Output<Any> out{this, "out", "The samples of the selected input"};
  Property<int> selected{this,
                         "selected",
                         1,
                         "The number of the input that passes; 0 for none",
                         {.min = 0, .max = max_inputs}};

  Counter not_selected{this, "not_selected", "Samples that were not passed on"};
  Counter bad_selections{this, "bad_selections",
                         "Samples of 'selector' that named no input, and so selected none"};

  void configure() override {
    add_inputs_for(out);
    follow_property();
  }

  void resolve() override {
    require_a_wire();
    if (selector.wired()) selector_value_ = leaves(*selector.type()).at(0);
  }

  void process() override {
    if (selector.arrived()) follow_selector();
    int number = 0;
    for (const Input<Any>& in : ins) {
      ++number;
      if (!in.arrived()) continue;
      if (number == passing_) {
        out.forward(in);
      } else {
        ++not_selected;
      }
    }
  }

  void changed(const PropertyBase& /*property*/) override { follow_property(); }
  void reset() override { follow_property(); }

private:
  void follow_property() {
    if (selected > inputs) {
      selected.reject("must be at most " + std::to_string(inputs) + ", the number of inputs");
    }
    passing_ = selected;
  }

  void follow_selector() {
    const double number = std::round(to_number(selector_value_, selector.data()));
    const bool valid = number >= 0 && number <= inputs;  // False for NaN.
    passing_ = valid ? static_cast<int>(number) : 0;
    if (valid) return;
    if (*bad_selections == 0) warn("the selector names no input, so nothing passes");
    ++bad_selections;
  }

  Leaf selector_value_;
  int passing_ = 0;
};

struct Synchronizer : ManyInputs {
  Outputs<Any> outs;
  Property<Duration> tolerance{
      this,
      "tolerance",
      {},
      "How far apart the timestamps of a set may be. Try half the period of the fastest input",
      {.min = 0}};

  void configure() override {
    for (int number = 1; number <= inputs; ++number) {
      const std::string suffix = std::to_string(number);
      const auto& in = ins.emplace_back(this, "in" + suffix, "Samples of any type");
      outs.emplace_back(this, "out" + suffix, "The matched samples of in" + suffix,
                        OutputOptions{.like = &in});
    }
  }

  Trigger trigger() const override { return Trigger::synchronized(tolerance); }

  void process() override {
    for (std::size_t i = 0; i < ins.size(); ++i) {
      if (ins[i]) outs[i].forward(ins[i]);  // One that is only sampled may still be empty.
    }
  }
};

}  // namespace

PackageEntry merge_component() {
  return component<Merge>("merge", "Joins streams of one type into one");
}

PackageEntry select_component() {
  return component<Select>("select",
                           "Passes one of several streams, and can switch while running. With one "
                           "input it is a gate");
}

PackageEntry synchronizer_component() {
  return component<Synchronizer>(
      "synchronizer",
      "Passes sets of samples, one per input, whose timestamps match; each keeps its own. The rest "
      "are dropped as unmatched. An input whose wire has 'reader: sampling' is not matched, and "
      "adds its newest sample to each set");
}

}  // namespace tactus::core
