#include <cstdio>
#include <system_error>

#include <tactus/text/time.hpp>

#include "components.hpp"
#include "sample_text.hpp"
#include "time_grid.hpp"

namespace tactus::core {
namespace {

struct Sink : Component {
  Input<Any> in{this, "in", "Samples of any type"};

  void process() override {}
};

/// One `fwrite` holds the stream's lock throughout, so lines of several threads never mix.
/// False if the reader has gone, as `head` does when it has seen enough.
bool write_line(const std::string& line) {
  if (std::fwrite(line.data(), 1, line.size(), stdout) == line.size() && std::fflush(stdout) == 0) {
    return true;
  }
  if (errno == EPIPE) return false;
  throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
}

class Print : public Component {
public:
  Input<Any> in{this, "in", "Samples of any type"};

  Property<std::string> label{
      this, "label", {}, "Starts each line. By default it is the component's name"};
  Property<std::vector<std::string>> fields{
      this,
      "fields",
      {},
      "Dotted paths such as speed, accel or points.0.x. By default all are shown, with the first 8 "
      "items of an array; name the array to see up to 1000"};
  Property<Duration> every{this,
                           "every",
                           {},
                           "At most one line per this much of the samples' time; 0 prints them all",
                           {.min = 0}};
  Property<int> decimals{this,
                         "decimals",
                         -1,
                         "Digits after the point; -1 for as many as it takes to lose nothing",
                         {.min = -1, .max = 17}};

  Counter not_shown{this, "not_shown", "Samples left out because of 'every'"};

  void resolve() override { prepare(); }
  void changed(const PropertyBase& /*property*/) override { prepare(); }
  void reset() override { last_shown_.reset(); }

  void process() override {
    if (last_shown_ && distance(*last_shown_, in.timestamp()) < *every) {
      ++not_shown;
      return;
    }
    last_shown_ = in.timestamp();
    line_ = prefix_;
    text::append_time(line_, in.timestamp());
    line_ += " s: ";
    append_sample(line_, in.abi(), parts_, style_);
    line_ += '\n';
    if (!write_line(line_)) stop_run();
  }

private:
  void prepare() {
    const Type& type = *in.type();
    std::vector<FieldPath> named;
    for (const std::string& path : *fields) named.push_back(find_field(type, path, fields.name()));

    style_ = {.decimals = decimals,
              .max_items = named.empty() ? 8U : 1000U,
              .names = !is_scalar(type) && type != *type_of<Text>()};
    parts_ = named.empty() ? all_fields(type) : std::move(named);
    prefix_.clear();
    append_escaped(prefix_, label->empty() ? name() : *label);
    prefix_ += " at ";
  }

  std::vector<FieldPath> parts_;
  TextStyle style_;
  std::string prefix_;
  std::string line_;  // A member, so that its memory is used again.
  std::optional<Time> last_shown_;
};

}  // namespace

PackageEntry sink_component() {
  return component<Sink>("sink", "Takes any sample and discards it. Use it to measure a wire");
}

PackageEntry print_component() {
  return component<Print>("print",
                          "Writes a line per sample to standard output: the label, the timestamp, "
                          "and the fields with their units");
}

}  // namespace tactus::core
