#include <tactus/text/csv_format.hpp>
#include <tactus/text/error.hpp>

#include "components.hpp"
#include "output_file.hpp"

namespace tactus::io {
namespace {

struct CsvWriter : Component {
  Input<Any> in{this, "in", "Samples of any type"};
  OutputPath file{this, "file", "The file to write, or - for standard output"};
  Property<Mapping> columns{
      this,
      "columns",
      {},
      "The columns after time_s and their fields, as in {lat_deg: lat, speed_kmh: speed}. Values "
      "are converted to the unit that the heading names. Without it, all fields are written",
      {.fixed = true}};

  void resolve() override {
    try {
      format_.emplace(*in.type(), *columns);
    } catch (const text::Error& error) {
      throw Error(error.what(), columns.name());
    }
    output_.buffer() = format_->header();
  }

  void start() override {
    output_.open(*file);
    output_.flush();
  }

  void process() override {
    format_->append_rows(output_.buffer(), in.timestamp(), in.data(), in.element_data(),
                         in.element_count());
    output_.offer();
  }

  void drain() override { output_.flush(); }
  void stop() override { output_.close(); }

private:
  std::optional<text::CsvFormat> format_;
  OutputFile output_;
};

}  // namespace

PackageEntry csv_writer_component() {
  return component<CsvWriter>("csv_writer",
                              "Writes samples as CSV: time_s, then the fields, at full precision");
}

}  // namespace tactus::io
