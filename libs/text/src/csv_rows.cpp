#include <algorithm>

#include <fmt/core.h>

#include <tactus/text/column_name.hpp>
#include <tactus/text/csv_rows.hpp>
#include <tactus/text/error.hpp>
#include <tactus/text/strings.hpp>

#include "csv_clues.hpp"

namespace tactus::text {
namespace {

/// What a spreadsheet saves in place of a value: #N/A, #DIV/0!, or #### in a narrow column.
bool starts_with_cell_error(const CsvCells& cells) {
  const std::string_view cell = cells[0];
  if (!cell.starts_with('#') || cell.find(' ') != std::string_view::npos) return false;
  const bool hashes = cell.find_first_not_of('#') == std::string_view::npos;
  return is_missing(cell) || cell.ends_with('!') || cell.ends_with('?') ||
         (hashes && cells.filled_size() > 1);
}

}  // namespace

CsvRows::CsvRows(const CsvLayout& layout)
    : layout_(&layout),
      lines_(layout.file, {.encoding = layout.encoding, .max_line_bytes = max_csv_row_bytes}),
      cells_(layout.separator) {
  for (std::size_t i = 0; i < layout.preamble.size(); ++i) lines_.next();
}

bool CsvRows::next() {
  while (const auto line = lines_.next()) {
    line_ = lines_.line_number();
    cells_.split(*line);
    const std::string_view time = cells_[layout_->time_column];
    const bool plainly_a_row = !time.empty() && is_digit(time.front()) && !is_comment(*line);
    if (!plainly_a_row && is_comment_or_title(*line)) continue;
    finish_quotes();
    if (plainly_a_row || cells_.open()) return true;
    if (cells_.filled_size() != 0 && !is_header()) return true;
  }
  return false;
}

bool CsvRows::is_comment_or_title(std::string_view line) const {
  if (std::ranges::find(layout_->preamble, line) != layout_->preamble.end()) return true;
  if (cells_.size() >= layout_->columns.size() && starts_with_cell_error(cells_)) return false;
  // A spreadsheet quotes a comment that holds a separator.
  if (!is_comment(line) && !is_comment(cells_[0])) return false;
  // Text in the first column may start with # too.
  return layout_->time_column == 0 || !is_value(cells_[layout_->time_column]) ||
         cells_.size() < layout_->columns.size();
}

void CsvRows::finish_quotes() {
  if (!ended()) return;
  while (cells_.open()) {
    const std::string_view line_end = lines_.line_end();
    const auto line = lines_.next();
    if (!line || cells_.bytes() > max_csv_row_bytes) {
      throw Error(fmt::format("{}a quote is opened and not closed {}; close it or remove it",
                              layout_->at(line_),
                              line ? fmt::format("within the limit of {} bytes", max_csv_row_bytes)
                                   : "before the end of the file"));
    }
    cells_.resume(line_end, *line);
  }
}

bool CsvRows::is_header() const {
  const std::vector<std::string>& columns = layout_->columns;
  const std::string_view time = cells_[layout_->time_column];
  if (is_missing(time) || is_value(time)) return false;

  const std::string time_key = name_key(columns[layout_->time_column]);
  bool names_time = false;
  bool same = cells_.filled_size() == columns.size();
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const std::string key = name_key(unguarded(cells_[i]));
    names_time = names_time || key == time_key;
    same = same && (i >= columns.size() || key == name_key(columns[i]));
  }
  if (names_time && !same && ended()) {
    throw Error(fmt::format("{}this header differs from that in line {}; split the file here",
                            layout_->at(line_), layout_->header_line));
  }
  return same;
}

}  // namespace tactus::text
