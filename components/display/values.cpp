#include "components.hpp"
#include "defaults.hpp"
#include "display.hpp"

namespace tactus::display {
namespace {

constexpr const char* inputs_help = "How many inputs there are: in1, in2 and so on";

struct Plot : Display {
  Inputs<Any> ins;
  Property<int> inputs{
      this, "inputs", 2, inputs_help, {.min = 1, .max = max_curves, .fixed = true}};
  Property<Words> fields{this,
                         "fields",
                         {},
                         "Such as accel.x, accel, points.3.x, or in2.speed for one input only. An "
                         "input that none of them fits shows its first few numbers"};
  Property<Words> labels{this, "labels", {}, "For the legend: one for each curve, input by input"};
  Property<Duration> window{
      this, "window", defaults::window, "How much time is in view; 0 for all of it", {.min = 0}};
  Property<std::vector<double>> y_range{
      this, "y_range", {}, "[low, high]; if empty, it follows what is in view"};

  void add_ports() override { add_inputs(ins, "in", inputs, "Any type", every_sample()); }
  void check_properties() const override { check_interval(y_range); }
  void check_inputs() const override {
    check_length(labels, plot_channels(wired(ins), *fields).size(), "curves");
  }
};

struct Table : Display {
  Inputs<Any> ins;
  Property<int> inputs{this, "inputs", 1, inputs_help, {.min = 1, .max = 64, .fixed = true}};
  Property<Words> fields{this,
                         "fields",
                         {},
                         "Such as accel.x, accel, points.3.x, or in2.speed for one input only. An "
                         "input that none of them fits shows all its values"};
  Property<Words> labels{this, "labels", {}, "One for each row, input by input"};
  Property<int> decimals{
      this, "decimals", defaults::table_decimals, "Digits after the point", {.min = 0, .max = 12}};

  void add_ports() override { add_inputs(ins, "in", inputs, "Any type", latest_sample()); }
  void check_inputs() const override {
    check_length(labels, table_channels(wired(ins), *fields).size(), "rows");
  }
};

struct Gauge : Display {
  Input<Any> in{this, "in", "Any type with a number in it", latest_sample()};
  Property<std::string> field{this, "field", "", "Such as velocity.x; the first number if empty"};
  Property<double> min{this, "min", 0, "Where the scale begins"};
  Property<double> max{this, "max", defaults::gauge_max, "Where the scale ends"};
  Property<std::vector<double>> normal{
      this, "normal", {}, "[low, high]: a value outside it is shown as a warning"};
  Property<std::string> unit{this, "unit", "",
                             "Shown in place of the field's own; converts nothing"};
  Property<int> decimals{
      this, "decimals", defaults::gauge_decimals, "Digits after the point", {.min = 0, .max = 12}};

  void check_properties() const override {
    check_scale(min, max);
    check_interval(normal);
  }
  void check_inputs() const override {
    if (in.wired()) gauge_channel({in.name(), in.type()}, field);
  }
};

}  // namespace

PackageEntry plot_component() {
  return component<Plot>("plot", "Plots numbers from samples of any type over time");
}

PackageEntry table_component() {
  return component<Table>("table", "Lists the latest values of samples of any type, with units");
}

PackageEntry gauge_component() { return component<Gauge>("gauge", "Shows one number on a dial"); }

}  // namespace tactus::display
