#include <algorithm>

#include <fmt/core.h>

#include <tactus/text/column_name.hpp>
#include <tactus/text/csv_cells.hpp>
#include <tactus/text/csv_layout.hpp>
#include <tactus/text/error.hpp>
#include <tactus/text/line_reader.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>
#include <tactus/text/time.hpp>

#include "csv_clues.hpp"

namespace tactus::text {
namespace {

constexpr std::string_view usual_separators = ",;|\t";
constexpr std::size_t max_header_lines = 32;  // Quoted headings may hold line breaks.

using Lines = std::vector<std::string>;

/// One way to read a line near the top of the file.
struct Record {
  std::size_t first_line = 0;
  std::size_t end_line = 0;
  char separator = 0;
  bool comment = false;
  std::vector<std::string> cells{};  ///< At most one more than a file may have.
  std::vector<std::size_t> times{};  ///< As a header: the columns that may be the time.

  std::string_view cell(std::size_t i) const { return i < cells.size() ? cells[i] : trim(""); }
  bool has_value() const { return std::ranges::any_of(cells, is_value); }
};

Lines read_top(const std::filesystem::path& file, const CsvOptions& options) {
  std::error_code unknown;
  if (is_other(file, unknown)) {
    throw Error(file.string() + ": is a pipe or a device; save the data to a file first");
  }
  LineReader reader{file, {.encoding = options.encoding, .max_line_bytes = max_csv_row_bytes}};
  Lines lines;
  std::size_t bytes = 0;
  while (lines.size() < max_csv_title_lines + max_header_lines && bytes < 2 * max_csv_row_bytes) {
    const auto line = reader.next();
    if (!line) break;
    bytes += lines.emplace_back(*line).size();
  }
  return lines;
}

/// From Excel's `sep=;` line, which it may have saved again with quotes or more separators.
char declared_separator(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  return line.size() > 4 && equal_ignoring_case(line.substr(0, 4), "sep=") ? line[4] : '\0';
}

Record record_at(const Lines& lines, std::size_t first, char separator) {
  Record record{first, first + 1, separator, is_comment(lines[first])};
  CsvCells cells{separator};
  cells.split(without_comment_mark(lines[first]));
  while (cells.open() && record.end_line < std::min(lines.size(), first + max_header_lines)) {
    cells.resume(" ", lines[record.end_line++]);
  }
  const std::size_t count = cells.open() ? 0 : std::min(cells.filled_size(), max_csv_columns + 1);
  for (std::size_t i = 0; i < count; ++i) record.cells.emplace_back(trim(unguarded(cells[i])));
  return record;
}

/// The line as a header, split by whichever separator gives a time column and the most cells.
std::optional<Record> header_at(const Lines& lines, std::size_t line, std::string_view separators,
                                const std::string& time_column) {
  std::optional<Record> best;
  for (const char separator : separators) {
    Record record = record_at(lines, line, separator);
    if (record.cells.size() <= (best ? best->cells.size() : 1)) continue;
    record.times = time_columns(record.cells, time_column);
    if (!record.times.empty()) best = std::move(record);
  }
  return best;
}

std::string_view without_brackets(std::string_view unit) {
  const bool bracketed = (unit.starts_with('(') && unit.ends_with(')')) ||
                         (unit.starts_with('[') && unit.ends_with(']'));
  return bracketed ? unit.substr(1, unit.size() - 2) : unit;
}

bool is_row_of_units(const Record& row, const Record& header) {
  return row.first_line == header.end_line && !row.has_value() &&
         parse_time_unit(without_brackets(row.cell(header.times[0])));
}

void add_units(Record& header, const Record& units) {
  for (std::size_t i = 0; i < header.cells.size(); ++i) {
    const std::string_view unit = without_brackets(units.cell(i));
    std::string& heading = header.cells[i];
    const ColumnName name{heading};
    const bool stated = !name.unit.empty() && (!is_unit(unit) || name.conversion_to(unit));
    if (heading.empty() || is_missing(unit) || stated) continue;
    heading += fmt::format(" ({})", unit);
  }
  header.end_line = units.end_line;
}

/// Whether `earlier` was only a title that happens to speak of time.
bool supersedes(const Record& later, const Record& earlier) {
  if (later.has_value() || later.cells == earlier.cells) return false;
  return !later.comment || earlier.comment || earlier.has_value();
}

std::optional<Record> find_header(const Lines& lines, std::string_view separators,
                                  const std::string& time_column) {
  std::optional<Record> header;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (header) {
      if (line < header->end_line) continue;
      const Record row = record_at(lines, line, header->separator);
      if (!row.comment && is_value(row.cell(header->times[0]))) {
        // Any title has spaces, so they separate columns only if the row has as many.
        if (header->separator == ' ' && row.cells.size() != header->cells.size()) break;
        return header;
      }
      if (is_row_of_units(row, *header)) {
        add_units(*header, row);
        continue;
      }
    }
    if (line > max_csv_title_lines) continue;
    auto found = header_at(lines, line, separators, time_column);
    if (found && (!header || supersedes(*found, *header))) header = std::move(found);
  }
  return header && header->separator != ' ' ? header : std::nullopt;
}

/// The line with the most cells, which is the header if there is one.
Record widest_record(const Lines& lines, std::string_view separators) {
  Record widest;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    for (const char separator : separators) {
      Record record = record_at(lines, line, separator);
      const bool below_header = widest.cells.size() > 1 && record.has_value();
      if (record.cells.size() > widest.cells.size() && !below_header) widest = std::move(record);
    }
  }
  return widest;
}

std::string why_no_header(const Record& widest, const std::string& time_column) {
  const std::vector<std::string>& cells = widest.cells;
  if (cells.size() > max_csv_columns) {
    return fmt::format("there are more columns than the limit of {}", max_csv_columns);
  }
  if (cells.size() < 2 || widest.has_value() || widest.first_line > max_csv_title_lines) {
    return fmt::format(
        "there is no header, or more than {} lines come before it; the file needs a line that "
        "names the time and at least one more column, such as 'time_s,value'",
        max_csv_title_lines);
  }
  if (time_column.empty()) {
    return "none of the columns " + quoted_list(cells) +
           " is known as the time; name it time_s, or set 'time_column'";
  }
  return "there is no time column " + text::quoted(time_column) + " among " + quoted_list(cells) +
         did_you_mean(time_column, cells);
}

}  // namespace

std::string CsvLayout::at(std::uint64_t line) const {
  return fmt::format("{}:{}: ", file.string(), line);
}

CsvLayout find_csv_layout(const std::filesystem::path& file, const CsvOptions& options) {
  CsvLayout layout;
  layout.file = file;
  layout.encoding = options.encoding;

  Lines lines = read_top(file, options);
  if (std::ranges::all_of(lines, [](const std::string& line) { return trim(line).empty(); })) {
    throw Error(file.string() + ": the file is empty; it needs a header such as 'time_s,value'");
  }
  const char known = options.separator != 0 ? options.separator : declared_separator(lines[0]);
  const std::string_view separators = known != 0 ? std::string_view{&known, 1} : usual_separators;
  auto header = find_header(lines, separators, options.time_column);
  if (!header && known == 0) header = find_header(lines, " ", options.time_column);
  if (!header || header->cells.size() > max_csv_columns) {
    const Record widest = widest_record(lines, separators);
    throw Error(layout.at(widest.first_line + 1) + why_no_header(widest, options.time_column));
  }

  layout.separator = header->separator;
  layout.columns = std::move(header->cells);
  layout.time_column = header->times[0];
  layout.header_line = header->first_line + 1;
  lines.resize(header->end_line);
  layout.preamble = std::move(lines);

  // A written file starts with time_s, whatever its fields are called.
  const std::string& time = layout.columns[layout.time_column];
  if (header->times.size() > 1 && (layout.time_column != 0 || time != "time_s")) {
    throw Error(fmt::format("{}both {} and {} may be the time; set 'time_column', or rename one",
                            layout.at(layout.header_line), text::quoted(time),
                            text::quoted(layout.columns[header->times[1]])));
  }
  return layout;
}

}  // namespace tactus::text
