#pragma once

#include <tactus/text/csv_rows.hpp>

#include "cell_reader.hpp"

namespace tactus::io {

/// A row of the file as a sample, or the reason why it is none.
struct Row {
  enum class Fault : std::uint8_t {
    none,
    bad,        ///< A cell cannot be read, or there are too many or too few.
    untimed,    ///< The time is missing.
    wild_time,  ///< The time is far from that of the rows around it.
    cut_off,    ///< The file ends within the row.
    fatal       ///< The file cannot be read any further.
  };

  Fault fault = Fault::none;
  std::string message;  ///< For a fault: "file:line: cause".
  std::uint64_t line = 0;
  Time time{};
  std::vector<std::byte> data;
  std::string text;  ///< The elements of a type that has a run of text.
};

/// Streams a CSV file as samples. It reads a few rows ahead to tell a wild time from a pause, but
/// hands out faults in their place, so that no good row before one is lost.
class SampleRows {
public:
  SampleRows(text::CsvLayout layout, TypePtr type, std::vector<Binding> bindings, char decimal_mark,
             std::optional<Duration> time_unit);
  SampleRows(const SampleRows&) = delete;
  SampleRows& operator=(const SampleRows&) = delete;

  /// Valid until the next call. Null at the end of the file.
  const Row* next();
  void rewind();

  const text::CsvLayout& layout() const { return layout_; }
  const CellReader& cells() const { return cells_; }
  double progress() const { return rows_.progress(); }

private:
  static constexpr std::size_t window = 9;

  /// Tells from the last cell of every row whether that of the very last one has lost digits.
  struct DecimalCount {
    std::size_t decimals = 0;
    std::uint64_t rows = 0;
    bool constant = true;
    bool padded = false;  ///< A trailing zero shows that the count is no accident.

    void add(std::string_view cell);
    bool is_short(std::string_view cell) const;
  };

  Row& ahead(std::size_t distance) { return ring_.at((first_ + distance) % window); }
  void read_ahead();
  void read_row(Row& row);
  void read_cells(Row& row);
  bool is_cut_off() const;
  bool is_wild(Time time);
  bool is_wild_at_start(Time time);
  void set_fault(Row& row, Row::Fault fault, const std::string& cause) const;

  text::CsvLayout layout_;
  TypePtr type_;
  std::vector<Binding> bindings_;
  CellReader cells_;
  text::CsvRows rows_;
  DecimalCount last_column_;
  std::array<Row, window> ring_;
  std::size_t first_ = 0;
  std::size_t count_ = 0;
  bool exhausted_ = false;
  std::uint64_t passed_ = 0;  ///< Good rows handed out, and the times that they span.
  Time earliest_ = no_time;
  Time latest_ = no_time;
};

}  // namespace tactus::io
