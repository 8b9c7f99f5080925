#include <fmt/core.h>

#include <tactus/text/csv_numbers.hpp>
#include <tactus/text/csv_rows.hpp>
#include <tactus/text/error.hpp>
#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>

namespace tactus::text {
namespace {

constexpr std::uint64_t first_survey_rows = 1000;

char other_than(char mark) { return mark == ',' ? '.' : ','; }
bool holds(const std::string& marks, char mark) { return marks.find(mark) != std::string::npos; }

}  // namespace

void CsvNumbers::Evidence::add(char decimal_mark, char grouping_mark) {
  if (decimal_mark != 0 && !holds(decimal, decimal_mark)) decimal += decimal_mark;
  if (grouping_mark != 0 && !holds(grouping, grouping_mark)) grouping += grouping_mark;
}

CsvNumbers::Use CsvNumbers::Evidence::use_of(char mark) const {
  if (holds(decimal, mark) != holds(grouping, mark)) {
    return holds(decimal, mark) ? Use::decimal : Use::grouping;
  }
  return decimal.empty() ? Use::unseen : Use::unclear;
}

CsvNumbers::CsvNumbers(const CsvLayout& layout, char decimal_mark)
    : layout_(&layout), decimal_mark_(decimal_mark), columns_(layout.columns.size()) {
  if (decimal_mark == 0) survey(first_survey_rows);
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    columns_[i].point_is_decimal = use_of('.', i) == Use::decimal;
  }
}

std::string CsvNumbers::doubt() const {
  if (layout_->separator != ';' || !file_.decimal.empty() || first_doubtful_point_.empty())
    return {};
  return first_doubtful_point_ +
         " is read as a fraction; if its point groups thousands, set 'decimal_mark' to comma";
}

void CsvNumbers::survey(std::uint64_t max_rows) {
  try {
    CsvRows rows{*layout_};
    for (std::uint64_t row = 0; row < max_rows && rows.next(); ++row) {
      for (std::size_t i = 0; i < std::min(columns_.size(), rows.cells().size()); ++i) {
        const auto notation = notation_of(rows.cells()[i]);
        if (!notation) continue;
        if (notation->doubtful == '.' && first_doubtful_point_.empty()) {
          first_doubtful_point_ = layout_->at(rows.line()) + text::quoted(rows.cells()[i]);
        }
        columns_[i].evidence.add(notation->decimal, notation->grouping);
        // 192.168.100.200 says nothing about other columns.
        if (notation->decimal != 0) file_.add(notation->decimal, notation->grouping);
      }
    }
  } catch (const Error&) {
    return;  // The reader reports it when it gets there, after the good rows.
  }
}

CsvNumbers::Use CsvNumbers::use_of(char mark, std::size_t column) const {
  if (decimal_mark_ != 0) return mark == decimal_mark_ ? Use::decimal : Use::grouping;
  Use use = columns_[column].evidence.use_of(mark);
  if (use == Use::unseen) use = file_.use_of(mark);
  return use == Use::unseen && mark == '.' ? Use::decimal : use;
}

char CsvNumbers::decimal_mark_given(char doubtful, std::size_t column, std::string_view cell) {
  const Use use = use_of(doubtful, column);
  if (use == Use::decimal) return doubtful;
  if (use == Use::grouping) return other_than(doubtful);
  if (!surveyed_all_) {
    surveyed_all_ = true;
    survey(std::numeric_limits<std::uint64_t>::max());
    return decimal_mark_given(doubtful, column, cell);
  }
  std::string whole;
  throw Error(fmt::format("{} may mean {} or {}; set 'decimal_mark' to point or comma",
                          text::quoted(cell), standard_number(cell, doubtful, buffer_),
                          standard_number(cell, other_than(doubtful), whole)));
}

std::string_view CsvNumbers::standardise(std::size_t column, std::string_view cell) {
  const auto notation = notation_of(cell);
  if (!notation) return cell;
  const char doubtful = notation->doubtful;
  const char mark = doubtful != 0 ? decimal_mark_given(doubtful, column, cell) : notation->decimal;
  return standard_number(cell, mark, buffer_);
}

}  // namespace tactus::text
