#include <bitset>

#include <fmt/core.h>

#include <tactus/text/error.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>
#include <tactus/text/time.hpp>

#include "components.hpp"
#include "inferred_type.hpp"
#include "sample_rows.hpp"

namespace tactus::io {
namespace {

using namespace std::chrono_literals;

// In the order of their properties' choices.
constexpr std::array<std::optional<Duration>, 5> time_units{{{}, 1s, 1ms, 1us, 1ns}};
constexpr std::array separators{'\0', ',', ';', '\t', '|', ' '};
constexpr std::array decimal_marks{'\0', '.', ','};

struct CsvReader : Component {
  enum class MissingColumns : std::uint8_t { error, warn, ignore };
  enum class BadRows : std::uint8_t { error, skip };

  Output<Any> out{this, "out", "One sample for each row, issued at the row's time"};

  InputPath file{this, "file", "The CSV file"};
  Property<std::string> type{
      this,
      "type",
      "",
      "The type of the samples, such as gnss_fix. Without it, one column of values gives float64 "
      "and several give a record of them",
      {.fixed = true}};
  Property<Mapping> columns{
      this,
      "columns",
      {},
      "The column for a field, as in {accel.x: ax_mps2}. Other fields find theirs by name. Values "
      "are converted from the unit that the heading names",
      {.fixed = true}};
  Choice<MissingColumns> missing_columns{
      this,
      "missing_columns",
      {"error", "warn", "ignore"},
      "What to do if the file lacks a column named in 'columns'; its field then stays unknown",
      {.fixed = true}};
  Property<std::string> time_column{this,
                                    "time_column",
                                    "",
                                    "The column of the time, if it has none of the usual names",
                                    {.fixed = true}};
  Choice<std::size_t> time_unit{
      this,
      "time_unit",
      {"auto", "s", "ms", "us", "ns"},
      "The unit of times that are numbers; auto takes it from the heading",
      {.fixed = true}};
  Property<Duration> latency{
      this,
      "latency",
      {},
      "How long before its row's time a sample was measured. The timestamp is that much earlier"};
  Property<bool> optional{this,
                          "optional",
                          false,
                          "Take a file that is absent from its folder as an empty stream",
                          {.fixed = true}};
  Choice<BadRows> bad_rows{
      this, "bad_rows", {"error", "skip"}, "What to do with a row that cannot be read"};
  Choice<std::size_t> separator{this,
                                "separator",
                                {"auto", "comma", "semicolon", "tab", "pipe", "space"},
                                "What separates the cells",
                                {.fixed = true}};
  Choice<std::size_t> decimal_mark{this,
                                   "decimal_mark",
                                   {"auto", "point", "comma"},
                                   "Set it if nothing in the file shows what 1,234 or 1.234 means",
                                   {.fixed = true}};
  Property<std::string> encoding{
      this,
      "encoding",
      "auto",
      "A name that iconv knows, such as windows-1250; auto tells UTF-8, UTF-16, UTF-32 and "
      "Windows-1252 apart",
      {.fixed = true}};

  Counter skipped_rows{this,
                       "skipped_rows",
                       "Rows that were unreadable or cut off, or had no time or a wild one",
                       {.loss = true}};
  Counter steps_back{this, "steps_back", "Rows whose time is before that of the row above"};

  Trigger trigger() const override { return Trigger::file_source(); }

  void resolve() override {
    mapping_ = *columns;
    if (!type->empty()) return out.set_type(named_type());
    if (mapping_.empty() && !may_be_left_out()) mapping_ = columns_of_numbers();
    if (mapping_.size() == 1) mapping_[0].first = "value";
    out.set_type(mapping_.empty() ? type_of<double>() : record_type(mapping_));
  }

  void start() override {
    if (may_be_left_out()) {
      inform(*file + " is absent, so this stream is empty");
    } else {
      open();
    }
    advance();
  }

  void process() override {
    Draft<Any> sample = out.borrow(row_->text.size());
    std::copy(row_->data.begin(), row_->data.end(), static_cast<std::byte*>(sample.data()));
    std::ranges::copy(row_->text, static_cast<char*>(sample.element_data()));
    sample.publish(saturating_add(row_->time, -*latency));
    advance();
  }

  void reset() override {
    previous_ = due_ = no_time;
    if (rows_) {
      rows_->rewind();
      do {
        row_ = rows_->next();
      } while (row_ != nullptr && (row_->fault != Row::Fault::none || row_->time < now()));
    }
    schedule();
  }

  void stop() override {
    row_ = nullptr;
    rows_.reset();
  }

private:
  TypePtr named_type() const {
    TypePtr found = find_type(*type);
    if (!found) {
      std::vector<std::string> names;
      for (const TypePtr& known : standard_types()) names.push_back(known->name());
      type.reject("names the unknown type " + text::quoted(*type) +
                  text::did_you_mean(*type, names));
    }
    if (found->elements() != nullptr && found->elements()->kind != Kind::character) {
      type.reject("must be text or a type of fixed size, and " + *type + " is neither");
    }
    std::vector<std::string> paths;
    for (const Leaf& field : readable_fields(*found)) paths.push_back(field.path);
    for (const auto& [path, column] : *columns) {
      if (std::ranges::count(paths, path) != 0) continue;
      const std::string hint = text::did_you_mean(path, paths);
      columns.reject(fmt::format("names {}, which is no field of {}{}", text::quoted(path), *type,
                                 hint.empty() ? "; it has " + text::quoted_list(paths) : hint));
    }
    return found;
  }

  Mapping columns_of_numbers() const {
    try {
      const InferredFields fields = infer_fields(find_layout());
      if (!fields.words.empty()) {
        warn(*file + ": columns with no numbers are not read: " + text::quoted_list(fields.words));
      }
      return fields.columns;
    } catch (const text::Error& error) {
      throw Error(error.what(), file.name());
    }
  }

  /// A missing folder or a dangling link is a mistake, not a sensor that was not fitted.
  bool may_be_left_out() const {
    namespace fs = std::filesystem;
    std::error_code unknown;
    return *optional && fs::symlink_status(*file, unknown).type() == fs::file_type::not_found &&
           is_directory(fs::absolute(*file, unknown).parent_path(), unknown);
  }

  text::CsvLayout find_layout() const {
    return text::find_csv_layout(*file, {.encoding = *encoding == "auto" ? "" : *encoding,
                                         .separator = separators.at(*separator),
                                         .time_column = *time_column});
  }

  void open() {
    text::CsvLayout layout = find_layout();
    ColumnMatch match = match_columns(layout, *out.type(), mapping_);
    for (const std::string& message : match.missing) {
      if (missing_columns == MissingColumns::error) throw Error(message);
      if (missing_columns == MissingColumns::warn) warn(message);
    }
    for (const std::string& message : match.warnings) warn(message);
    rows_.emplace(std::move(layout), out.type(), std::move(match.bindings),
                  decimal_marks.at(*decimal_mark), time_units.at(*time_unit));
    if (const std::string doubt = rows_->cells().numbers().doubt(); !doubt.empty()) warn(doubt);
  }

  void advance() {
    do {
      row_ = rows_ ? rows_->next() : nullptr;
    } while (row_ != nullptr && skip_if_faulty(*row_));
    if (row_ != nullptr && previous_ != no_time) remark_on_step();
    schedule();
  }

  bool skip_if_faulty(const Row& row) {
    if (row.fault == Row::Fault::none) return false;
    if (row.fault == Row::Fault::fatal) throw Error(row.message);
    if (row.fault == Row::Fault::bad && bad_rows == BadRows::error) {
      throw Error(row.message + " (with 'bad_rows: skip' such rows are left out)");
    }
    ++skipped_rows;
    const auto kind = static_cast<std::size_t>(row.fault);
    if (!warned_of_fault_.test(kind)) warn(row.message + "; such rows are skipped and counted");
    warned_of_fault_.set(kind);
    return true;
  }

  void remark_on_step() {
    const auto remark = [this](const char* what, const char* consequence) {
      warn(fmt::format("{}time {} from {} to {}; {}", rows_->layout().at(row_->line), what,
                       text::format_seconds(previous_), text::format_seconds(row_->time),
                       consequence));
    };
    if (row_->time < previous_) {
      ++steps_back;
      if (*steps_back == 1) remark("steps back", "such rows keep their timestamps and come late");
    } else if (row_->time > saturating_add(due_, 24h) && !std::exchange(warned_of_leap_, true)) {
      remark("leaps", "a live run waits that long");
    }
    // Whole numbers with no unit are as likely to be milliseconds.
    if (!std::exchange(unit_judged_, true) && rows_->cells().assumed_seconds() &&
        previous_ % 1s == 0s && row_->time % 1s == 0s) {
      remark("has no unit and goes", "it is read as seconds unless you set 'time_unit'");
    }
  }

  void schedule() {
    if (row_ == nullptr) {
      set_progress(1);
      return finish();
    }
    previous_ = row_->time;
    due_ = std::max(due_, row_->time);
    set_progress(rows_->progress());
    wake_at(due_);
  }

  Mapping mapping_;
  std::optional<SampleRows> rows_;
  const Row* row_ = nullptr;  ///< The next to be sent.
  Time previous_ = no_time;
  Time due_ = no_time;
  std::bitset<8> warned_of_fault_;
  bool warned_of_leap_ = false;
  bool unit_judged_ = false;
};

}  // namespace

PackageEntry csv_reader_component() {
  return component<CsvReader>("csv_reader",
                              "Plays a CSV file: each row becomes a sample. Set 'file', and 'type' "
                              "if the rows are of a standard one");
}

}  // namespace tactus::io
