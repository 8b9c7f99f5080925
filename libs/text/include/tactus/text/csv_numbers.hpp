#pragma once

#include <tactus/text/csv_layout.hpp>

namespace tactus::text {

/// Reads numbers in the notation of one file. Most speak for themselves: 1.5, 1,5 and 1.234,5.
/// Whether 1,234 is a fraction follows from the other numbers of its column, or else of the file.
class CsvNumbers {
public:
  /// `layout` must outlive this. A `decimal_mark` other than 0 settles every doubt.
  CsvNumbers(const CsvLayout& layout, char decimal_mark);

  /// What `parser`, such as `parse_real`, makes of the cell. Throws if the cell is ambiguous.
  template <class Parser>
  auto parse(std::size_t column, std::string_view cell, Parser parser) {
    if (columns_[column].point_is_decimal) {
      if (const auto value = parser(cell)) return value;
    }
    return parser(standardise(column, cell));
  }

  /// A warning if 1.234 is read as a fraction with nothing to show it, in a file whose semicolons
  /// hint at a country where it is not. Else empty.
  std::string doubt() const;

private:
  enum class Use : std::uint8_t { unseen, decimal, grouping, unclear };

  /// The marks that were seen in each role.
  struct Evidence {
    std::string decimal;
    std::string grouping;

    void add(char decimal_mark, char grouping_mark);
    Use use_of(char mark) const;
  };
  struct Column {
    Evidence evidence;
    bool point_is_decimal = false;
  };

  void survey(std::uint64_t max_rows);
  Use use_of(char mark, std::size_t column) const;
  char decimal_mark_given(char doubtful, std::size_t column, std::string_view cell);
  std::string_view standardise(std::size_t column, std::string_view cell);

  const CsvLayout* layout_;
  char decimal_mark_;
  std::vector<Column> columns_;
  Evidence file_;
  bool surveyed_all_ = false;
  std::string first_doubtful_point_;  ///< Its place and its text.
  std::string buffer_;
};

}  // namespace tactus::text
